import { type ReactNode, useState } from 'react';
import type { ExportForm } from '../../../shared/api/export';
import { Button, Checkbox, NumberInput, TextInput } from '../../ui/controls';
import { openSending } from '../outbox/store';
import { ExportOptions } from './ExportOptions';
import { usePreview } from './previewing';
import { changeForm, useExport } from './store';

const addressOf = (person: string): string => /<(.*)>/.exec(person)?.[1]?.toLowerCase() ?? person;

/** The options that most exports need. */
export function Envelope({ form }: { form: ExportForm }): ReactNode {
  const { setup } = useExport();
  const { preview } = usePreview();
  const [showsOptions, setShowsOptions] = useState(false);
  const previous = setup?.sentVersions.findLast((version) => version < form.version);
  const named = `${form.to} ${form.cc}`.toLowerCase();
  const suggested = preview?.suggestedCc.filter((person) => !named.includes(addressOf(person))) ?? [];
  const text = (key: 'prefix' | 'base' | 'to' | 'cc', placeholder?: string): ReactNode => (
    <TextInput
      id={`export-${key}`}
      placeholder={placeholder}
      value={form[key]}
      onChange={(value) => changeForm({ [key]: value })}
    />
  );
  const flag = (key: 'rfc' | 'coverLetter' | 'rangeDiff' | 'signOff', label: string): ReactNode => (
    <Checkbox value={form[key]} onChange={(value) => changeForm({ [key]: value })}>
      {label}
    </Checkbox>
  );
  return (
    <div className="envelope">
      <label htmlFor="export-prefix">Prefix</label>
      <div className="row">
        {text('prefix')}
        <label htmlFor="export-version">Version</label>
        <NumberInput
          id="export-version"
          placeholder="1"
          value={form.version || undefined}
          onChange={(version = 0) => changeForm({ version })}
        />
        {flag('rfc', 'RFC')}
      </div>
      <label htmlFor="export-base">Base</label>
      {text('base', 'The parent of the oldest ticked commit')}
      <label htmlFor="export-to">To</label>
      {text('to', 'Addresses, with commas between')}
      <label htmlFor="export-cc">Cc</label>
      {text('cc')}
      <div className="row wraps envelope-flags">
        {flag('coverLetter', 'Cover letter')}
        <Checkbox
          value={form.thread !== 'none'}
          onChange={(wanted) => changeForm({ thread: wanted ? 'shallow' : 'none' })}
        >
          Thread
        </Checkbox>
        {previous !== undefined && flag('rangeDiff', `Range-diff against v${previous || 1}`)}
        {flag('signOff', 'Sign off')}
        <Button onClick={() => setShowsOptions(true)}>Options…</Button>
        <Button onClick={() => openSending('trailers')}>Collect trailers…</Button>
        {suggested.length > 0 && (
          <Button
            look="link"
            title={suggested.join('\n')}
            onClick={() =>
              changeForm({ cc: [form.cc.replace(/[,\s]+$/, ''), ...suggested].filter(Boolean).join(', ') })
            }
          >
            Cc{' '}
            {suggested.length === 1 ? suggested[0]?.replace(/ *<.*/, '') : `the ${suggested.length} people`}{' '}
            from the trailers
          </Button>
        )}
      </div>
      {showsOptions && <ExportOptions form={form} onClose={() => setShowsOptions(false)} />}
    </div>
  );
}
