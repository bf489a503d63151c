// The build copies these functions into the package, so that an app need not install all of their libraries.
export { sha256 } from '@noble/hashes/sha2.js'
export { keccak_256 as keccak256 } from '@noble/hashes/sha3.js'
export { postcodeValidator, postcodeValidatorExistsForCountry } from 'postcode-validator'
