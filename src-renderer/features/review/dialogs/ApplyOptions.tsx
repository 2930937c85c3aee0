import type { ReactNode } from 'react';
import type { ApplySettings } from '../../../../shared/choice';
import { Button } from '../../../ui/controls';
import { Dialog } from '../../../ui/Dialog';
import { type OptionGroups, OptionsForm } from '../../../ui/OptionsForm';
import { changeSettings, resetSettings, useApplySettings } from '../../settings/apply-settings';
import { closeDialog } from '../store';

const GROUPS: OptionGroups<ApplySettings> = {
  'Reading the mail': [
    {
      key: 'repair',
      label: 'Damaged mail',
      flag: '--repair',
      control: {
        proven: 'Repair what can be proven',
        all: 'Also take every guess',
        never: 'Read exactly as git does',
      },
    },
    {
      key: 'keepSubject',
      label: 'Brackets in the subject',
      flag: '-k',
      control: { none: 'Remove them', 'non-patch': 'Keep all but [PATCH]', all: 'Keep the whole subject' },
    },
    {
      key: 'lineEnds',
      label: 'CR at line ends',
      flag: '--keep-cr',
      control: { auto: 'Work it out', keep: 'Keep', strip: 'Remove' },
    },
    {
      key: 'empty',
      label: 'A mail with no patch',
      flag: '--empty',
      control: { stop: 'Stop', drop: 'Skip it', keep: 'Make an empty commit' },
    },
    { key: 'scissors', label: 'Cut at a scissors line', flag: '-c' },
  ],
  'The commits': [
    { key: 'messageId', label: 'Add a Message-ID trailer', flag: '-m' },
    {
      key: 'link',
      label: 'Add a Link trailer that starts with',
      control: 'text',
      placeholder: 'https://lore.kernel.org/r/',
    },
    { key: 'verify', label: 'Run the hooks' },
    { key: 'sign', label: 'Sign with my key', flag: '-S' },
    { key: 'committerDateIsAuthorDate', label: "Commit with the author's date" },
    { key: 'ignoreDate', label: 'Date the patches now', flag: '--ignore-date' },
  ],
  'Fitting the hunks': [
    {
      key: 'whitespace',
      label: 'Whitespace errors',
      flag: '--whitespace',
      control: {
        warn: 'Show them',
        nowarn: 'Ignore them',
        fix: 'Fix them',
        error: 'Refuse the patch',
        'error-all': 'Refuse, and list all',
      },
    },
    {
      key: 'minContext',
      label: 'Context lines that must match',
      flag: '-C',
      control: 'number',
      placeholder: 'All',
    },
    { key: 'ignoreSpaceChange', label: 'Ignore changed spacing in the context' },
    { key: 'rerereAutoupdate', label: 'Stage what rerere resolves' },
  ],
  Paths: [
    { key: 'strip', label: 'Leading folders to remove', flag: '-p', control: 'number', placeholder: '1' },
    { key: 'directory', label: 'Folder to put in front', flag: '--directory', control: 'text' },
    { key: 'include', label: 'Only these, one pattern a line', flag: '--include', control: 'lines' },
    { key: 'exclude', label: 'Not these', flag: '--exclude', control: 'lines' },
  ],
};

export function ApplyOptions(): ReactNode {
  const settings = useApplySettings();
  return (
    <Dialog
      wide
      title="Options for applying"
      description="They start from the repository's git config. The forecast follows each change."
      onClose={closeDialog}
      actions={
        <>
          <Button onClick={resetSettings}>Reset</Button>
          <Button look="primary" onClick={closeDialog}>
            Done
          </Button>
        </>
      }
    >
      <OptionsForm groups={GROUPS} values={settings} onChange={changeSettings} />
    </Dialog>
  );
}
