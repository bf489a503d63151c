/**
 * Declare it once, and a wrong name in a tag is a compile error.
 *
 * @example
 * declare module 'fastify-struct-tags' {
 *   interface StructTagsVocabulary { tags: 'auth' | 'db'; rules: 'even' } // `never` for none
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface StructTagsVocabulary {}

export type OwnNames<Key> = Key extends keyof StructTagsVocabulary ? StructTagsVocabulary[Key] : never
