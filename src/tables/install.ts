// Gives the core what is too large for every bundle: the code tables, the checks of TypeBox fields, and JSON Schema.
import { jsonSchemaWriter } from '../api/standard-schema.js'
import { checkers } from '../codec/schema-checks.js'
import { typeboxReader } from '../descriptor/typebox-v1.js'
import { rulesWithTables } from '../rules/formats/table-rules.js'
import { standaloneSchema } from '../schema/standalone.js'
import { AjvChecker } from '../typebox/checker.js'
import { readTypeBox } from '../typebox/read.js'
import { codeRules } from './rules/codes.js'
import { hashedAddressRules } from './rules/hashed-addresses.js'
import { languageRules } from './rules/languages.js'
import { postcodeRules } from './rules/postcodes.js'

const rules = [...codeRules, ...postcodeRules, ...languageRules, ...hashedAddressRules]
rulesWithTables.value = new Map(rules.map((rule) => [rule.name, rule]))
typeboxReader.value = readTypeBox
checkers.value = (policy, formats) => new AjvChecker(policy, formats)
jsonSchemaWriter.value = standaloneSchema

// As in node/host.ts, this tells the build that the file is an ES module.
export {}
