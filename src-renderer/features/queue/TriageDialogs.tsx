import { Command as List } from 'cmdk';
import { type ReactNode, useState } from 'react';
import type { Triage } from '../../../shared/api/queue';
import { useServiceQuery } from '../../platform/queries';
import { Dialog } from '../../ui/Dialog';
import { formatDay } from '../../ui/format';
import { StackDialog } from './StackDialog';
import { closeDialog, inOrder, nameOf, rowsAmong, triage, useTriage } from './triage';

const SNOOZES = [
  ['Tomorrow', 1],
  ['In three days', 3],
  ['In a week', 7],
  ['In two weeks', 14],
  ['In a month', 30],
] as const;

export function TriageDialogs(): ReactNode {
  const dialog = useTriage((state) => state.dialog);
  if (!dialog) return null;
  const Shown = { snooze: SnoozeDialog, label: LabelDialog, stack: StackDialog }[dialog.kind];
  return <Shown ids={dialog.ids} />;
}

function Choice(props: { ids: string[]; wanted: Triage; name: string; detail?: string }): ReactNode {
  const choose = (): void => {
    closeDialog();
    void inOrder(() => triage(props.ids, props.wanted));
  };
  return (
    <List.Item value={props.name} onSelect={choose}>
      <span className="clipped">{props.name}</span>
      {props.detail && <span className="muted">{props.detail}</span>}
    </List.Item>
  );
}

/** The start of the day that is so many days away, in seconds. */
function dayAfter(days: number): number {
  const now = new Date();
  return new Date(now.getFullYear(), now.getMonth(), now.getDate() + days).getTime() / 1000;
}

/** A number of days, or a date that is still to come. */
function typedDay(text: string): number | undefined {
  const days = /^([1-9]\d{0,3}) ?(d|days?)?$/.exec(text)?.[1];
  const time = days
    ? dayAfter(Number(days))
    : /^\d{4}-\d\d-\d\d$/.test(text)
      ? Date.parse(`${text}T00:00`) / 1000
      : NaN;
  return time > Date.now() / 1000 && time < 1e11 ? time : undefined;
}

function SnoozeDialog({ ids }: { ids: string[] }): ReactNode {
  const [text, setText] = useState('');
  const typed = typedDay(text.trim());
  const choices = typed
    ? [[`Until ${formatDay(typed)}`, typed] as const]
    : SNOOZES.map(([name, days]) => [name, dayAfter(days)] as const).filter(([name]) =>
        name.toLowerCase().includes(text.trim().toLowerCase()),
      );
  return (
    <Dialog
      title={`Snooze ${nameOf(ids)}`}
      description="New mail ends a snooze early."
      onClose={closeDialog}
      actions={null}
    >
      <List label="Until" shouldFilter={false} loop>
        <List.Input
          className="input"
          placeholder="A number of days, or a date as YYYY-MM-DD"
          value={text}
          onValueChange={setText}
        />
        <List.List label="Until">
          <List.Empty>That is no number of days, and no date in the future.</List.Empty>
          {!text && rowsAmong(ids).some(({ state }) => state === 'snoozed') && (
            <Choice ids={ids} wanted={{ action: 'snooze', until: 0 }} name="End the snooze" />
          )}
          {choices.map(([name, until]) => (
            <Choice
              key={name}
              ids={ids}
              wanted={{ action: 'snooze', until }}
              name={name}
              detail={typed ? undefined : formatDay(until)}
            />
          ))}
        </List.List>
      </List>
    </Dialog>
  );
}

function LabelDialog({ ids }: { ids: string[] }): ReactNode {
  const [text, setText] = useState('');
  const typed = text.replaceAll('"', '').trim();
  const { data: { all = [], common = [] } = {} } = useServiceQuery('labels', { ids });
  const matching = all.filter((label) => label.toLowerCase().includes(typed.toLowerCase()));
  const labels = typed ? [typed, ...matching.filter((label) => label !== typed)] : matching;
  return (
    <Dialog title={`Label ${nameOf(ids)}`} onClose={closeDialog} actions={null}>
      <List label="Label" shouldFilter={false} loop>
        <List.Input
          className="input"
          placeholder="A label"
          maxLength={60}
          value={text}
          onValueChange={setText}
        />
        <List.List label="Labels">
          <List.Empty>Type a new label.</List.Empty>
          {labels.map((label) => (
            <Choice
              key={label}
              ids={ids}
              wanted={{ action: 'label', label, on: !common.includes(label) }}
              name={label}
              detail={common.includes(label) ? 'Take it off' : all.includes(label) ? undefined : 'New'}
            />
          ))}
        </List.List>
      </List>
    </Dialog>
  );
}
