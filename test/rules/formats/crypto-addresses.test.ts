import { ruleCases } from '../../support/rule-cases.js'

// The valid addresses are the examples of EIP-55, BIP 173 and BIP 350, and well-known public ones.
const ethereum = '0xfB6916095ca1df60bB79Ce92cE3Ea74c37c5d359'
const genesis = '1A1zP1eP5QGefi2DMPTfTL5SLmv7DivfNa'
const segwit = 'bc1qrp33g0q5c5txsp9arysrx4k6zdkfs4nce4xj0gdcccefvpysxf3qccfmv3'
const taproot = 'bc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vqzk5jj0'

ruleCases('eth_addr', { good: [ethereum, ethereum.toLowerCase()], bad: ['', ethereum.slice(2), `${ethereum}0`] })
ruleCases('eth_addr_checksum', { good: [ethereum], bad: ['', ethereum.toLowerCase(), ethereum.replace('fB', 'FB')] })
ruleCases('btc_addr', {
  good: [genesis, '3J98t1WpEZ73CNmQviecrnyiWrnqRhWNLy'],
  bad: ['', genesis.replace('Na', 'Nb'), segwit],
})
ruleCases('btc_addr_bech32', {
  good: [segwit, segwit.toUpperCase(), 'BC1SW50QA3JX3S'],
  bad: ['', genesis, taproot, segwit.replace('bc', 'BC'), segwit.replace('33', '34'), 'bc1rw5uspcuh'],
})
