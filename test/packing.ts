/** Archives, as programs other than ours write them. */
import { gzipSync } from 'node:zlib';
import { type Files, Repo, scratchFolder } from './sandbox';

export const python = (script: string, input?: string | Buffer): Buffer =>
  new Repo(scratchFolder()).must(
    'python3',
    ['-c', `import io, lzma, sys, tarfile, zipfile\nout = sys.stdout.buffer\n${script}`],
    input,
  ).bytes;

export const xz = (content: string | Buffer): Buffer =>
  python('out.write(lzma.compress(sys.stdin.buffer.read()))', content);

const archive = (format: string, files: Files): Buffer =>
  Repo.create(files).must('git', ['archive', `--format=${format}`, 'HEAD']).bytes;

export const PACKERS = {
  zip: (files: Files) => archive('zip', files),
  tar: (files: Files) => archive('tar', files),
  'tar.gz': (files: Files) => gzipSync(archive('tar', files)),
  'tar.xz': (files: Files) => xz(archive('tar', files)),
};
