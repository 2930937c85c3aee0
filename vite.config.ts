import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: here('src-renderer'),
  publicDir: here('assets'),
  plugins: [react()],
  logLevel: 'warn',
  worker: { format: 'es' },
  build: {
    outDir: here('dist/page'),
    emptyOutDir: true,
    target: 'chrome114',
    reportCompressedSize: false,
    // The page is read from disk, and Monaco is most of it.
    chunkSizeWarningLimit: 8000,
  },
});
