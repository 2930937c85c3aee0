import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ReactNode, type Ref, useState } from 'react';
import type { FileView } from '../../../shared/diff';
import { IconButton } from '../../ui/controls';
import { useGradually } from '../../ui/useGradually';
import { FileBody } from './FileBody';
import { LayoutButton } from './LayoutButton';
import type { TextDiffProps } from '../../ui/diff/TextDiff';
import '../../ui/diff/diff.css';

const KIND_LABELS = { modify: '', create: 'New file', delete: 'Deleted', rename: 'Renamed', copy: 'Copied' };
const TYPE_LABELS: Record<number, string> = { 0o120000: 'Symbolic link', 0o160000: 'Submodule' };

function badgesOf({ kind, binary, oldMode, newMode }: FileView): string[] {
  const modeChanges = oldMode && newMode && oldMode !== newMode;
  return [
    KIND_LABELS[kind],
    binary ? 'Binary' : '',
    TYPE_LABELS[newMode ?? oldMode ?? 0] ?? '',
    modeChanges ? `Mode ${oldMode.toString(8)} → ${newMode.toString(8)}` : '',
  ].filter(Boolean);
}

export function Counts({ added, removed }: { added: number; removed: number }): ReactNode {
  return (
    <span className="counts">
      <span className="good">+{added}</span>
      <span className="bad">−{removed}</span>
    </span>
  );
}

interface FileSectionProps extends Pick<TextDiffProps, 'overlay'> {
  file: FileView;
  isFirst: boolean;
  ref?: Ref<HTMLElement>;
  tick?: ReactNode;
  action?: ReactNode;
  /** In place of the diff, and below it. */
  body?: ReactNode;
  below?: ReactNode;
  /** Between the header and the diff. */
  children?: ReactNode;
}

export function FileSection(props: FileSectionProps): ReactNode {
  const { file, isFirst, ref, tick, action, body, below, overlay, children } = props;
  const [isOpen, setOpen] = useState(true);
  const name = file.kind === 'rename' || file.kind === 'copy' ? `${file.oldPath} → ${file.path}` : file.path;
  return (
    <section ref={ref} className="file" role="group" aria-label={file.path} tabIndex={-1}>
      <div className="file-header">
        {tick}
        <h3 className="mono clipped" title={name}>
          <bdi>{name}</bdi>
        </h3>
        {file.added + file.removed > 0 && <Counts {...file} />}
        {badgesOf(file).map((badge) => (
          <span key={badge} className="badge">
            {badge}
          </span>
        ))}
        <span className="grow" />
        {action}
        {isFirst && <LayoutButton />}
        <IconButton
          icon={isOpen ? ChevronDown : ChevronRight}
          label={isOpen ? 'Fold this file' : 'Unfold this file'}
          onClick={() => setOpen(!isOpen)}
        />
      </div>
      {isOpen && children}
      {body ?? (isOpen && <FileBody file={file} isFirst={isFirst} overlay={overlay} />)}
      {isOpen && below}
    </section>
  );
}

export const FileList = ({ files }: { files: FileView[] }): ReactNode =>
  useGradually(files).map((file, index) => (
    <FileSection key={`${index} ${file.path}`} file={file} isFirst={index === 0} />
  ));
