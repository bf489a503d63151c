import { family } from '../rule.js'
import { patternRule, textRule } from '../text-rule.js'
import { tableRules } from './table-rules.js'

export const ETHEREUM_ADDRESS = /^0x[\dA-Fa-f]{40}$/

// The constants of BIP 173.
const BECH32 = 'qpzry9x8gf2tvdw0s3jn54khce6mua7l'
const BECH32_ADDRESS = new RegExp(`^bc1[${BECH32}]{7,76}$`, 'i')
const BECH32_GENERATOR = [0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3]
/** The prefix "bc", as it enters the checksum. */
const MAINNET_WORDS = [3, 3, 0, 2, 3]
const CHECKSUM_WORDS = 6

function bech32Remainder(words: readonly number[]): number {
  return words.reduce((remainder, word) => {
    const shifted = ((remainder & 0x1ffffff) << 5) ^ word
    return BECH32_GENERATOR.reduce((sum, term, bit) => ((remainder >> (25 + bit)) & 1 ? sum ^ term : sum), shifted)
  }, 1)
}

/** Go knows only BIP 173's checksum, so a Taproot address (bech32m) fails. */
function isSegwitAddress(value: string): boolean {
  if (!BECH32_ADDRESS.test(value) || (/[a-z]/.test(value) && /[A-Z]/.test(value))) return false
  const words = [...value.slice(3).toLowerCase()].map((char) => BECH32.indexOf(char))
  const [version = 0, ...program] = words.slice(0, -CHECKSUM_WORDS)
  const bytes = Math.floor((program.length * 5) / 8)
  const spareBits = (program.length * 5) % 8
  const sizeFits = version === 0 ? bytes === 20 || bytes === 32 : bytes >= 2 && bytes <= 40
  return version <= 16 && sizeFits && spareBits < 5 && bech32Remainder([...MAINNET_WORDS, ...words]) === 1
}

export const cryptoAddressRules = family([
  patternRule(
    'eth_addr',
    'must be an Ethereum address',
    '0xfb6916095ca1df60bb79ce92ce3ea74c37c5d359',
    ETHEREUM_ADDRESS,
  ),
  ...tableRules('eth_addr_checksum', 'btc_addr'),
  textRule(
    'btc_addr_bech32',
    'must be a valid Bitcoin address in bech32 form',
    'bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4',
    isSegwitAddress,
  ),
])
