import type { Input } from './infer.js'

/** The `~standard` property of a Standard Schema, version 1. */
export interface StandardProps<D> {
  readonly version: 1
  readonly vendor: string
  readonly validate: (value: unknown) => StandardResult<Input<D>>
  readonly types?: { readonly input: unknown; readonly output: Input<D> } | undefined
}

export type StandardResult<T> =
  | { readonly value: T; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path: readonly (string | number)[] }[] }
