process.env.TEST_DRIVER = 'direct'
await import('../system.test.js')
