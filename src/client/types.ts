export type Routes = Readonly<
  Record<string, { readonly method: string; readonly url: string; readonly schema?: object }>
>
export type Client<R extends Routes> = {
  readonly [Name in keyof R]: (parts?: object, options?: object) => Promise<unknown>
}
