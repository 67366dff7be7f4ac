/** Where a thread of the `WorkerPool` starts. */
import { loadWork } from '../load-work.js'

loadWork().runWorker()
