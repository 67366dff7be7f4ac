import t from 'tap'
import { testGallery } from './in-browser.js'

await testGallery(t, 'firefox')
