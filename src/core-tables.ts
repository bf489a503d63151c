// For a browser's bundle. In Node, the core has the tables anyway.
import './tables/install.js'
