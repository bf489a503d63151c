import { ruleCases } from '../../support/rule-cases.js'

ruleCases('base32', { good: ['ORQWO===', 'ORQWO43UOJ2WG5A='], bad: ['', 'ORQWO', 'orqwo===', 'ORQ=====', 'ORQW1==='] })
ruleCases('base64', { good: ['dGFn', 'dGFncw==', '+/8='], bad: ['', 'dGFncw', '-_8=', 'dA==dGFn', '====', 'dGFn\n'] })
ruleCases('base64url', { good: ['dGFn', '-_8='], bad: ['', '-_8', '+/8='] })
ruleCases('base64rawurl', { good: ['dGFn', 'dGFncw', '-_8'], bad: ['', 'dGFnc', '-_8='] })
ruleCases('datauri', {
  good: ['data:text/csv;base64,dGFn', 'data:,dGFn'],
  bad: ['', 'data:text/csv,a b', 'data:,', 'text/csv,dGFn'],
})
ruleCases('url_encoded', { good: ['', 'a b', '50%25'], bad: ['50%', '%2', '%2g'] })
ruleCases('html', { good: ['<br>', 'x\nsee </a href="y"> z'], bad: ['', 'a < b > c', '<br\n>', '> <br'] })
ruleCases('html_encoded', { good: ['a &lt b', '&#39;', '&#xA0;'], bad: ['', 'a & b', '&nbsp;', '&#9;'] })
ruleCases('json', { good: ['0', ' [1, {"a": null}]\n'], bad: ['', '[1,]', "{'a':1}", 'NaN', '1 2'] })
ruleCases('json', { type: '[]byte', good: [btoa('{"a":1}')], bad: [btoa('{"a":')] })
ruleCases('jwt', { good: ['eyJh.eyJz.c2ln-_', 'eyJh.eyJz.'], bad: ['', 'eyJh.eyJz', 'eyJh..c2ln', 'eyJh.eyJz.c2ln='] })
