import { config } from 'zod';

// zod would try to compile its schemas, which the content security policy forbids.
config({ jitless: true });
