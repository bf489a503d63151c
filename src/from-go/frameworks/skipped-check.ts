const SKIPPED = ' (Go is stricter)'

/** Words a note so that it also opens a decision, on the struct or the route that gets the note. */
export const skippedCheck = (why: string): string => why + SKIPPED

export const isSkippedCheck = (why: string): boolean => why.endsWith(SKIPPED)
