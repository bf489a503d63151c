// The twin of url.ts at compile time.

/** The names of a URL's parameters. An optional one keeps its `?`. */
export type UrlNames<Url> = Url extends `${string}:${infer Rest}`
  ? Rest extends `:${infer Plain}`
    ? UrlNames<Plain>
    : FromName<Rest, ''>
  : Url extends `${string}*`
    ? '*'
    : never

type FromName<Text, Name extends string> = Text extends `${infer First}${infer Rest}`
  ? First extends '('
    ? AfterGroup<Rest, []> extends '?' | '?/'
      ? `${Name}?`
      : Name | UrlNames<AfterGroup<Rest, []>>
    : First extends '/' | '.' | '-' | ':'
      ? Name | UrlNames<Text>
      : FromName<Rest, `${Name}${First}`>
  : Name

/** A pattern such as `(^(?:a|b)$)` holds a colon that starts no name. */
type AfterGroup<Text, Open extends unknown[]> = Text extends `${infer First}${infer Rest}`
  ? First extends '\\'
    ? AfterGroup<Rest extends `${string}${infer Next}` ? Next : '', Open>
    : First extends ')'
      ? Open extends [unknown, ...infer Outer]
        ? AfterGroup<Rest, Outer>
        : Rest
      : AfterGroup<Rest, First extends '(' ? [...Open, First] : Open>
  : ''
