process.env.TEST_DRIVER = 'direct'
await import('../stress.test.js')
