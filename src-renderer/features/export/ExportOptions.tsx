import type { ReactNode } from 'react';
import type { ExportForm } from '../../../shared/api/export';
import { Button } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { type OptionGroups, OptionsForm } from '../../ui/OptionsForm';
import { changeForm } from './store';

const GROUPS: OptionGroups<ExportForm> = {
  Headers: [
    { key: 'from', label: 'Send as', flag: '--from', control: 'text', placeholder: "Each commit's author" },
    { key: 'forceInBodyFrom', label: 'Always repeat the author in the body' },
    {
      key: 'inReplyTo',
      label: 'In reply to',
      flag: '--in-reply-to',
      control: 'text',
      placeholder: '<message-id>',
    },
    { key: 'headers', label: 'More headers, one a line', flag: '--add-header', control: 'lines' },
    {
      key: 'thread',
      label: 'Threading',
      flag: '--thread',
      control: { none: 'None', shallow: 'All reply to the first', deep: 'Each replies to the one before' },
    },
    { key: 'encodeHeaders', label: 'Encode non-ASCII headers' },
  ],
  Subjects: [
    {
      key: 'numbering',
      label: 'Number the patches',
      flag: '-n',
      control: { auto: 'If there are several', always: 'Always', never: 'Never' },
    },
    { key: 'startNumber', label: 'First number', control: 'number', whenEmpty: 1 },
    { key: 'keepSubject', label: 'Add no [PATCH] prefix', flag: '-k' },
  ],
  Files: [
    { key: 'suffix', label: 'Suffix', control: 'text' },
    { key: 'filenameMaxLength', label: 'Longest name', control: 'number', whenEmpty: 64 },
    { key: 'numberedFiles', label: 'Name them by number alone' },
  ],
  Body: [
    { key: 'recordBase', label: 'Name the base commit', flag: '--base' },
    { key: 'interdiff', label: 'Interdiff against the last version' },
    { key: 'gitNotes', label: 'Include git notes', flag: '--notes' },
    { key: 'stat', label: 'Include the diffstat' },
    { key: 'zeroCommit', label: 'Hide the commit IDs', flag: '--zero-commit' },
    {
      key: 'attach',
      label: 'The diff goes',
      flag: '--attach',
      control: { none: 'In the body', inline: 'In an inline part', attachment: 'In an attachment' },
    },
    { key: 'signature', label: 'Signature', control: 'lines' },
  ],
  Diff: [
    { key: 'context', label: 'Lines of context', flag: '-U', control: 'number', placeholder: '3' },
    {
      key: 'renames',
      label: 'Detect',
      flag: '-M -C',
      control: {
        config: 'As git is configured',
        off: 'Nothing',
        renames: 'Renames',
        copies: 'Renames and copies',
      },
    },
    { key: 'breakRewrites', label: 'Show rewrites as whole files', flag: '-B' },
    { key: 'binary', label: 'Include binary data' },
  ],
};

export function ExportOptions({ form, onClose }: { form: ExportForm; onClose: () => void }): ReactNode {
  const change = (fields: Partial<ExportForm>): void =>
    changeForm(fields.suffix === undefined ? fields : { suffix: fields.suffix.replace(/[\\/]/g, '') });
  return (
    <Dialog
      wide
      title="Options for exporting"
      description="They start from the repository's format.* config, and each branch remembers its own."
      onClose={onClose}
      actions={
        <Button look="primary" onClick={onClose}>
          Done
        </Button>
      }
    >
      <OptionsForm groups={GROUPS} values={form} onChange={change} />
    </Dialog>
  );
}
