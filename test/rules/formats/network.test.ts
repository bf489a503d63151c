import { ruleCases } from '../../support/rule-cases.js'

ruleCases('ip', {
  good: ['203.0.113.9', '::', '2001:db8::7'],
  bad: ['', '203.0.113', '203.0.113.09', 'fe80::1%en0', '1::2::3'],
})
ruleCases('ipv4', {
  good: ['203.0.113.9', '::ffff:203.0.113.9', '::ffff:cb00:7109'],
  bad: ['', '203.0.113.256', '::1'],
})
ruleCases('ipv6', {
  good: ['::1', '64:ff9b::203.0.113.9'],
  bad: ['', '203.0.113.9', '::ffff:203.0.113.9', '[::1]', '00001::'],
})
ruleCases('cidr', {
  good: ['203.0.113.9/24', '2001:db8::7/128'],
  bad: ['', '203.0.113.9', '203.0.113.9/33', '::/129', '::/+1'],
})
ruleCases('cidrv4', { good: ['203.0.113.128/25', '203.0.113.9/32'], bad: ['', '203.0.113.128/24', '2001:db8::/32'] })
ruleCases('cidrv6', { good: ['2001:db8::7/32'], bad: ['', '203.0.113.0/24', '2001:db8::'] })
ruleCases('mac', {
  good: ['02:42:AC:11:00:0f', '02-42-ac-11-00-0f-aa-bb', '0242.ac11.000f', `${'0a:'.repeat(19)}0a`],
  bad: ['', '02:42:ac:11:00', '02:42:ac:11:00:0f:aa', '02:42-ac:11:00:0f', '02:42:ac:11:00:0g', '0242ac11000f'],
})
ruleCases('hostname', { good: ['db', 'db-1.4shop.test'], bad: ['', '4shop.test', 'db-.test', 'db.test.', 'db_1'] })
ruleCases('hostname_rfc1123', { good: ['4shop.test', 'a'.repeat(63)], bad: ['', '-db', 'db-', 'a..b', 'a'.repeat(64)] })
ruleCases('fqdn', {
  good: ['shop.test', '4.shop.test.', 'db-.my-net'],
  bad: ['', 'shop', 'shop.', 'shop.4u', 'shop.test..'],
})
ruleCases('hostname_port', {
  good: ['db.test:5432', ':80', '203.0.113.9:65535', '[db]:+80'],
  bad: ['', 'db.test', 'db.test:', 'db.test:0', 'db.test:65536', '[::1]:80', 'd b:80'],
})
ruleCases('dns_rfc1035_label', {
  good: ['a', 'web-2', 'a'.repeat(63)],
  bad: ['', '2web', 'web-', 'Web', 'a.b', 'a'.repeat(64)],
})
ruleCases('port', { type: 'int', good: [1, 65535], bad: [-1, 0, 65536] })
