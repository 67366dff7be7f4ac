process.env.TEST_DRIVER = 'direct'
await import('../long-running.test.js')
