// The addresses whose check needs a hash function.
import { ETHEREUM_ADDRESS } from '../../rules/formats/identifiers.js'
import type { Rule } from '../../rules/rule.js'
import { loadLibraries } from '../packages.js'
import { lazyRule } from './lazy-rule.js'

const BASE58 = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz'
const BASE58_ADDRESS = new RegExp(`^[13][${BASE58}]{25,34}$`)

/** EIP-55: a letter is a capital where the hash of the address has a high digit. */
function loadEthereumChecksumTest(): (value: string) => boolean {
  const { keccak256 } = loadLibraries()
  return (value) => {
    if (!ETHEREUM_ADDRESS.test(value)) return false
    const digits = value.slice(2).toLowerCase()
    const hash = keccak256(new TextEncoder().encode(digits))
    const isHigh = (at: number): boolean => ((hash[at >> 1] as number) & (at % 2 ? 0x08 : 0x80)) !== 0
    const expected = [...digits].map((digit, at) => (isHigh(at) ? digit.toUpperCase() : digit))
    return value === `0x${expected.join('')}`
  }
}

/** 25 bytes, of which the last four start the double hash of the others. */
function loadBase58Test(): (value: string) => boolean {
  const { sha256 } = loadLibraries()
  return (value) => {
    if (!BASE58_ADDRESS.test(value)) return false
    const number = [...value].reduce((sum, char) => sum * 58n + BigInt(BASE58.indexOf(char)), 0n)
    const bytes = Uint8Array.from({ length: 25 }, (_, at) => Number((number >> BigInt(8 * (24 - at))) & 0xffn))
    const hash = sha256(sha256(bytes.subarray(0, 21)))
    return bytes.subarray(21).every((byte, at) => byte === hash[at])
  }
}

export const hashedAddressRules: readonly Rule[] = [
  lazyRule(
    'eth_addr_checksum',
    'must be an Ethereum address with its EIP-55 checksum',
    '0xfB6916095ca1df60bB79Ce92cE3Ea74c37c5d359',
    loadEthereumChecksumTest,
  ),
  lazyRule(
    'btc_addr',
    'must be a valid Bitcoin address that starts with 1 or 3',
    '1A1zP1eP5QGefi2DMPTfTL5SLmv7DivfNa',
    loadBase58Test,
  ),
]
