import * as fs from 'node:fs';
import { fromText, toBuffer } from '../engine/bytes';
import { composeSeries, joinMails } from '../engine/export/compose';
import { configuredFormatOptions } from '../engine/export/options';
import { selectCommits } from '../engine/export/selection';
import { lookAround } from '../engine/git/repository';
import { Problem } from '../engine/problem';
import { parseFormatArguments } from './format-patch-flags';
import { printLine, writeData } from './terminal';

export async function run(args: string[]): Promise<number> {
  const { git, repository: found, ...surroundings } = await lookAround(process.cwd());
  const options = configuredFormatOptions(
    { git, ...surroundings },
    found instanceof Problem ? git.cwd : found.root,
  );
  const invocation = parseFormatArguments(args, options, surroundings.version.text);
  if (found instanceof Problem) throw found;
  // Paths and --relative count from where the user stands.
  const repository = { ...found, git };
  const { config } = repository;
  if (invocation.stdout && config.boolean('format.mboxrd')) options.mboxrd = true;

  const mails = await composeSeries(repository, await selectCommits(git, invocation.query), options);
  if (invocation.stdout) {
    for (const mail of joinMails(mails)) writeData(mail);
  } else if (invocation.outputFile !== undefined) {
    fs.writeFileSync(invocation.outputFile, Buffer.concat(joinMails(mails).map(toBuffer)));
  } else {
    const folder = invocation.outputDirectory ?? config.string('format.outputDirectory');
    if (folder) fs.mkdirSync(folder, { recursive: true });
    for (const { fileName, content } of mails) {
      const path = folder ? `${folder.replace(/\/$/, '')}/${fileName}` : fileName;
      fs.writeFileSync(path, content, 'latin1');
      if (!invocation.quiet) printLine(fromText(path));
    }
  }
  return 0;
}
