// A client of an API with the `refusal` option. client.test.ts generates notes-api.ts for it.
import createClient from 'openapi-fetch'
import type { operations, paths } from './notes-api.js'

type Responses = operations['saveNote']['responses']

export type Refused = Responses[422]
// @ts-expect-error no 400 is ever sent
export type NeverSent = Responses[400]

export function notesClient(baseUrl: string) {
  const api = createClient<paths>({ baseUrl })

  return {
    async add(title: string) {
      const { data, error } = await api.POST('/notes', { body: { title } })
      return data ? (data.id satisfies number) : (error.bad_fields satisfies string[])
    },

    async replace(id: number) {
      const { data, response } = await api.PUT('/notes/{id}', { params: { path: { id } }, body: { title: 'Tea' } })
      // @ts-expect-error a header is not in the body
      void data?.Location
      return [data?.id, response.headers.get('Location')]
    },
  }
}
