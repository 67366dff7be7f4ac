process.env.TEST_DRIVER = 'direct'
await import('../tools.test.js')
