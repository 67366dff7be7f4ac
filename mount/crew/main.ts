/** Where a worker thread of the crew starts. */
import { loadWork } from '../load-work.js'

loadWork().serveAsMember()
