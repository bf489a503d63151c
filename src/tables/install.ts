// Gives the core what is too large for every bundle: the code tables, the checks of TypeBox fields, and JSON Schema.
import { FormatRegistry } from '@sinclair/typebox'
import { jsonSchemaWriter } from '../api/standard-schema.js'
import { checkers } from '../codec/schema-checks.js'
import { typeboxReader } from '../descriptor/typebox-v1.js'
import { rulesWithTables } from '../rules/formats/table-rules.js'
import { DecodedView } from '../schema/decoded-view.js'
import { StandaloneView } from '../schema/standalone-view.js'
import { codeRules } from './rules/codes.js'
import { hashedAddressRules } from './rules/hashed-addresses.js'
import { languageRules } from './rules/languages.js'
import { postcodeRules } from './rules/postcodes.js'
import { AjvChecker } from './typebox/checker.js'
import { SINCLAIR } from './typebox/formats.js'
import { withoutV1 } from './typebox/from-v1.js'

const rules = [...codeRules, ...postcodeRules, ...languageRules, ...hashedAddressRules]
rulesWithTables.value = new Map(rules.map((rule) => [rule.name, rule]))
typeboxReader.value = withoutV1
checkers.value = (policy) => new AjvChecker(policy)
jsonSchemaWriter.value = (codec, descriptor, side, target) =>
  new (side === 'input' ? StandaloneView : DecodedView)(codec.policy, target).whole(codec.prepare(descriptor))
// In a browser's bundle, this TypeBox is the app's own.
SINCLAIR.add(FormatRegistry)
