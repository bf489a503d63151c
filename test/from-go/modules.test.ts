import { join } from 'node:path'
import t from 'tap'
import { fieldsIn, folderOf, fromPaths } from './command.js'

const GIN = 'import "github.com/gin-gonic/gin"'
const struct = (name, field = 'N int', tag = 'json:"n"') => `type ${name} struct { ${field} ´${tag}´ }`

const SHOP = {
  'go.mod': 'module example.com/shop\nrequire github.com/gin-gonic/gin v1.10.0\nreplace example.com/lib => ./third/lib',
  'api/order.go': `package api
    import (
      m "example.com/shop/model/v2"
      "example.com/lib/money"
      "example.com/shop/gone"
    )
    type Order struct {
      Buyer m.User      ´json:"buyer" binding:"required"´
      Clerk User        ´json:"clerk"´
      Total money.Cents ´json:"total"´
      Gift  gone.Gift   ´json:"gift"´
    }`,
  'api/user.go': `\ufeffpackage api\r\n${struct('User')}\r\n`,
  'api/user_test.go': `package api\n${struct('InTest')}`,
  'api/vendor/x/x.go': `package x\n${struct('Vendored')}`,
  'model/v2/user.go': `package model\n${struct('User')}\n${struct('Unused')}`,
  'third/lib/money/money.go': 'package money\ntype Cents int64',
}

t.test("types are followed through the module's packages", async (t) => {
  const root = folderOf(t, SHOP)
  const { code, types, notes, summary } = await fromPaths(join(root, 'api/...'), '--accept', 'Gift')
  t.strictSame(Object.keys(types).sort(), ['ApiUser', 'Cents', 'ModelUser', 'Order'])
  t.strictSame(fieldsIn(code, 'Order'), [
    "buyer: { type: ModelUser, validate: 'required' }",
    'clerk: { type: ApiUser }',
    'total: { type: Cents }',
    "gift: { type: 'any' }",
  ])
  t.strictSame(notes, [
    `${root}/api/order.go:11: Order.Gift: the package example.com/shop/gone of gone.Gift is missing, so it is any`,
  ])
  t.equal(summary, 'Wrote 3 structs and 1 other type (gin), with 2 notes.')
  t.strictSame(Object.keys((await fromPaths(root, '--only', 'model.User,Unused')).types).sort(), ['Unused', 'User'])
})

t.test('the text depends neither on the folder nor on the order of the paths', async (t) => {
  const [a, b] = [folderOf(t, SHOP), folderOf(t, SHOP)]
  t.equal(
    (await fromPaths(join(a, 'api'), join(a, 'model'))).code,
    (await fromPaths(join(b, 'model'), join(b, 'api'))).code,
  )
})

t.test('types that refer to each other across packages are written', async (t) => {
  const { code } = await fromPaths(
    folderOf(t, {
      'go.mod': 'module x',
      'a/a.go': `package a\nimport "x/b"\n${struct('A', 'N *b.B')}`,
      'b/b.go': `package b\nimport "x/a"\n${struct('B', 'N *a.A')}`,
    }),
  )
  t.strictSame([...fieldsIn(code, 'B'), ...fieldsIn(code, 'A')], ['n: { type: () => ptr(A) }', 'n: { type: ptr(B) }'])
})

t.test('the module tells whose tags a package of plain data has', async (t) => {
  const HUMA = 'import "github.com/danielgtaylor/huma/v2"'
  for (const [main, tag, expected, note] of [
    [GIN, 'json:"n" validate:"min=1"', "n: { type: 'int' }", /gin does not read validate/],
    [`/*\ntype it in\n*/\n${GIN}`, 'json:"n" binding:"min=1"', "n: { type: 'int', validate: 'min=1' }"],
    [`${GIN}\nvar v = validator.New()`, 'json:"n" validate:"min=1"', "n: { type: 'int', validate: 'min=1' }"],
    [
      `${GIN}\nfunc f() { v.RegisterValidation("min", g) }`,
      'json:"n" binding:"min=1"',
      "n: { type: 'int', validate: 'min=1' }",
      /its own rule "min"/,
    ],
    [`${GIN}\n${HUMA}`, 'json:"n" binding:"min=1"', "n: { type: 'int', validate: 'min=1' }"],
    [`${GIN}\n${HUMA}`, 'json:"n" minimum:"1"', "n: { type: 'int', json: ',required', validate: 'min=1' }"],
    ['import "github.com/gofiber/fiber/v3"', 'json:"n" params:"n"', "n: { type: 'int' }", /fiber does not read params/],
    [
      'import "github.com/gorilla/schema"',
      'json:"n" schema:"k"',
      "n: { type: 'int', json: 'n', schema: 'k' }",
      /any case/,
    ],
  ]) {
    const root = folderOf(t, {
      'go.mod': 'module x',
      'main.go': `package main\n${main}`,
      'dto/s.go': `package dto\n${struct('S', 'N int', tag)}`,
    })
    const { code, notes, general } = await fromPaths(join(root, 'dto'))
    t.same(general, [], 'nothing is guessed')
    t.equal(fieldsIn(code, 'S').at(-1), expected, `${main} ${tag}`)
    t.match(notes.join(), note ?? /^$/, tag)
  }
})

t.test('a test file that is named sees its package, and its own types', async (t) => {
  const root = folderOf(t, {
    'a.go': `package api\n${struct('A')}`,
    'b_test.go': `package api\n${struct('B', 'C C; A []A', 'json:"a"')}\n${struct('C')}`,
  })
  const { types, open } = await fromPaths(join(root, 'a.go'), join(root, 'b_test.go'))
  t.strictSame(open, [])
  t.equal(types.B.fields.c.type, types.C)
})
