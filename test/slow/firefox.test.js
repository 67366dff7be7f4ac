import t from 'tap'
import { testGallery } from '../gallery/in-browser.js'

await testGallery(t, 'firefox')
