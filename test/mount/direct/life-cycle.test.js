process.env.TEST_DRIVER = 'direct'
await import('../life-cycle.test.js')
