import t from 'tap'
import { ruleCases } from '../../support/rule-cases.js'
import { poster } from '../../support/server.js'

ruleCases('semver', {
  good: ['0.10.2', '3.0.0-rc.1', '3.0.0-0a.-+007.x'],
  bad: ['', '3.0', 'v3.0.0', '03.0.0', '3.0.0-', '3.0.0-rc..1', '3.0.0-rc.01', '3.0.0+', '3.0.0+a.', '3.0.0+a+b'],
})
ruleCases('cve', {
  good: ['CVE-2014-0160', 'CVE-2021-44228'],
  bad: ['', 'CVE-1998-1234', 'CVE-2014-160', 'CVE-2014-0000', 'CVE-2014-00160'],
})
ruleCases('mongodb', { good: ['65f1c0de9a7b3e0012ab34cd'], bad: ['', '65F1C0DE9A7B3E0012AB34CD', '65f1c0de'] })
ruleCases('mongodb_connection_string', {
  good: ['mongodb://db', 'mongodb+srv://mei:p@ss@db.test/shop', 'mongodb://a:27017,b:27018/shop?w=1&tls=true'],
  bad: [
    ...['', 'mongodb://', 'mysql://db', 'mongodb://mei@db'],
    ...['mongodb://db:x', 'mongodb://a,', 'mongodb://db/shop2', 'mongodb://db?w'],
  ],
})
ruleCases('spicedb', { good: ['*', 'Order|42=a+b'], bad: ['', 'a*', 'a b'] })
ruleCases('spicedb=id', { good: ['order/42'], bad: ['order:42'] })
ruleCases('spicedb=permission', { good: ['', 'can_edit'], bad: ['ab', 'can_', 'Edit', 'shop/edit'] })
ruleCases('spicedb=type', { good: ['order', 'shop/order'], bad: ['', 'ab/order', 'aaa/bbb/ccc'] })

t.test('an unknown kind of spicedb stops start-up', async (t) => {
  await t.rejects(poster({ v: { type: 'string', validate: 'spicedb=role' } }), /id, permission or type/)
})
