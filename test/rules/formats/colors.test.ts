import { ruleCases } from '../../support/rule-cases.js'

ruleCases('hexcolor', { good: ['#0aF', '#0aF8', '#1e90ff', '#1E90FF80'], bad: ['', '1e90ff', '#1e90f', '#1e90fg'] })
ruleCases('rgb', {
  good: ['rgb(30,144,255)', 'rgb( 0 ,\t1, 2 )', 'rgb(5%,50%,200%)'],
  bad: ['', 'rgb(30,144,256)', 'rgb(030,1,2)', 'rgb(5%,1,2)', 'rgb(1,2)', 'rgb(1,2,3,4)', 'rgb(1 2 3)', 'RGB(1,2,3)'],
})
ruleCases('rgba', {
  good: ['rgba(1,2,3,0)', 'rgba(1,2,3, 1)', 'rgba(1%,2%,3%,0.75)'],
  bad: ['', 'rgba(1,2,3)', 'rgba(1,2,3,1.0)', 'rgba(1,2,3,.5)', 'rgba(1,2,3,0.05)'],
})
ruleCases('hsl', { good: ['hsl(360, 100%, 0%)'], bad: ['', 'hsl(361,1%,1%)', 'hsl(1,101%,1%)', 'hsl(1,1,1)'] })
ruleCases('hsla', { good: ['hsla(210,100%,56%,0.5)'], bad: ['', 'hsla(210,100%,56%)', 'hsla(210,100%,56%,2)'] })
ruleCases('cmyk', {
  good: ['cmyk(88%, 44%,0%,100%)'],
  bad: ['', 'cmyk(88,44,0,0)', 'cmyk(1%,1%,1%)', 'cmyk(1%,1%,1%,101%)'],
})
ruleCases('iscolor', {
  good: ['#0af', 'rgb(1,2,3)', 'rgba(1,2,3,1)', 'hsl(1,2%,3%)', 'hsla(1,2%,3%,1)', 'cmyk(1%,2%,3%,4%)'],
  bad: ['', 'teal'],
})
