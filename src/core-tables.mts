// The entry for `import`, as index.mts is.
import './core-tables.js'
