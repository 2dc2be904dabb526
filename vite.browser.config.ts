import { defineConfig } from 'vite';

// The library for pages and workers. Shaders and small libraries are inside it; a user's bundler adds the HDF5 reader.
export default defineConfig({
  build: {
    outDir: 'dist/browser',
    target: 'es2023',
    lib: { entry: { index: 'src/platform/browser/index.ts' }, formats: ['es'] },
    rolldownOptions: { external: [/^h5wasm/] },
  },
});
