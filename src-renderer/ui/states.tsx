/** How the page says that something is missing, on its way, or wrong. */
import { LoaderCircle, type LucideIcon } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import type { ProblemView } from '../../shared/problem';
import { Button } from './controls';
import { sentence } from './format';

export type Tone = 'good' | 'warn' | 'bad' | 'muted';

export function ProblemText({ problem }: { problem: ProblemView }): ReactNode {
  const [headline = '', ...details] = problem.message.split('\n');
  return (
    <div className="problem">
      <strong>{sentence(headline)}</strong>
      {details.length > 0 && <pre>{details.map((line) => line.replace(/^ {2}/, '')).join('\n')}</pre>}
      {problem.hints.map((hint) => (
        <p key={hint}>{sentence(hint)}</p>
      ))}
    </div>
  );
}

export function Banner(props: { tone: Tone; action?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <div className={`banner is-${props.tone}`}>
      <div className="grow">{props.children}</div>
      {props.action}
    </div>
  );
}

export function ProblemBanner({ problem, action }: { problem: ProblemView; action?: ReactNode }): ReactNode {
  return (
    <Banner tone="bad" action={action}>
      <ProblemText problem={problem} />
    </Banner>
  );
}

export function Empty(props: { icon: LucideIcon; title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <props.icon size={32} strokeWidth={1.5} className="muted" aria-hidden />
      <h2>{props.title}</h2>
      {props.children}
    </div>
  );
}

export const Spinner = (): ReactNode => <LoaderCircle size={14} className="spinner" aria-hidden />;

export function Loading({ children }: { children: string }): ReactNode {
  return (
    <p className="loading" role="status">
      <Spinner /> {children}
    </p>
  );
}

/** A query's result is one. */
export interface Awaitable<T> {
  data?: T;
  error?: ProblemView | null;
}

export function Awaiting<T>(props: {
  answer: Awaitable<T>;
  label: string;
  children: (value: T) => ReactNode;
}): ReactNode {
  const { data, error } = props.answer;
  if (error) return <ProblemBanner problem={error} />;
  return data === undefined ? <Loading>{props.label}</Loading> : props.children(data);
}

/** A fault in one pane leaves the rest of the window working. */
export class Guard extends Component<{ children: ReactNode }, { problem?: ProblemView }> {
  override state: { problem?: ProblemView } = {};

  static getDerivedStateFromError = (error: unknown): { problem: ProblemView } => ({
    problem: { kind: 'internal', message: error instanceof Error ? error.message : String(error), hints: [] },
  });

  override render(): ReactNode {
    const { problem } = this.state;
    const retry = <Button onClick={() => this.setState({ problem: undefined })}>Try again</Button>;
    return problem ? <ProblemBanner problem={problem} action={retry} /> : this.props.children;
  }
}
