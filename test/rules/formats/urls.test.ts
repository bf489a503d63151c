import { ruleCases } from '../../support/rule-cases.js'

ruleCases('url', {
  good: [
    ...[
      'https://shop.test',
      'HTTP://u:p%40@shop.test:81/a b?q=%zz#top',
      'http://[2001:db8::7]:81/',
      'http://[fe80::1%25en0]',
    ],
    ...['tel:+15550100', 'file:///tmp/a', 'app:#top', 'http://b%C3%BCcher.test', 'http://shop.test:'],
  ],
  bad: [
    ...['', 'shop.test', '/a', '//shop.test', ' http://shop.test', 'http://', 'http:/a', '4u://shop.test', 'file:///'],
    ...[
      'http://sh op.test',
      'http://shop.test:8a',
      'http://%41.test',
      'http://[shop]',
      'http://[::1',
      'http://ü@shop.test',
    ],
    ...['http://shop.test/%zz', 'http://shop.test/#%zz', 'http://shop.test/\n'],
  ],
})
ruleCases('http_url', {
  good: ['http://shop.test', 'HTTPS://shop.test/a'],
  bad: ['', 'ftp://shop.test', 'http:shop.test', 'http://#a'],
})
ruleCases('https_url', { good: ['https://shop.test/a?b'], bad: ['', 'http://shop.test', 'https:///a'] })
ruleCases('uri', {
  good: ['/a?b=%', '*', 'app:', 'https://shop.test#%'],
  bad: ['', '#a', 'a/b', '/%zz', '/a\tb', 'http://a b'],
})
ruleCases('origin', {
  good: ['https://shop.test', 'HTTP://localhost:3000', 'http://192.0.2.1', 'https://[2001:db8::7]:8443'],
  bad: [
    ...['', 'shop.test', 'wss://shop.test'],
    ...['https://shop.test/', 'https://shop.test?', 'https://u@shop.test', 'https://shop.test:0'],
  ],
})
ruleCases('urn_rfc2141', {
  good: ['urn:isbn:0451450523', 'URN:shop-1:a:b%2Fc'],
  bad: ['', 'urn:isbn', 'urn:isbn:', 'urn:Urn:a', 'urn:-a:b', 'urn:a:b/c', 'urn:a:b%2', `urn:${'a'.repeat(33)}:b`],
})
