type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** `same<A, B>()` compiles only when the two types are identical; `any` equals nothing else. */
export declare function same<A, B>(...mismatch: Same<A, B> extends true ? [] : [{ actual: A; expected: B }]): void
