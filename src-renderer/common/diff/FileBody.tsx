import { type ReactNode, use, useEffect, useRef, useState } from 'react';
import type { BinarySide, FileContents, FileView } from '../../../shared/diff';
import { lineHeightFor } from '../../ui/editor/metrics';
import { formatSize } from '../../ui/format';
import { LayoutContext } from '../../ui/layout';
import { ProblemBanner } from '../../ui/states';
import { useContents } from './contents';
import { onlySideOf } from '../../ui/diff/opening';
import { TextDiff, type TextDiffProps } from '../../ui/diff/TextDiff';

const heightGuess = ({ places, added, removed, binary }: FileView, fontSize: number): number =>
  binary ? 80 : lineHeightFor(fontSize) * (places.length || added + removed + 2);

/** Only files near the screen have an editor, so a patch may hold thousands. */
export function FileBody(
  props: { file: FileView; isFirst?: boolean } & Pick<TextDiffProps, 'overlay'>,
): ReactNode {
  const { file, isFirst = false, overlay } = props;
  const box = useRef<HTMLDivElement>(null);
  const { fontSize } = use(LayoutContext);
  const [{ isNear, height }, setView] = useState({ isNear: isFirst, height: heightGuess(file, fontSize) });
  useEffect(() => {
    const element = box.current as HTMLElement;
    const observer = new IntersectionObserver(
      (entries) => {
        const entry = entries.at(-1);
        if (!entry || (!entry.isIntersecting && element.contains(document.activeElement))) return;
        setView({ isNear: entry.isIntersecting, height: entry.boundingClientRect.height });
      },
      { root: element.closest('.scroller'), rootMargin: '600px' },
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  return (
    <div ref={box}>
      {isNear ? <NearFile file={file} height={height} overlay={overlay} /> : <div style={{ height }} />}
    </div>
  );
}

function NearFile(props: { file: FileView; height: number } & Pick<TextDiffProps, 'overlay'>): ReactNode {
  const { data, error } = useContents(props.file.token);
  if (error) return <ProblemBanner problem={error} />;
  if (!data) return <div style={{ height: props.height }} />;
  return <Contents key={props.file.token} contents={data} {...props} />;
}

function Contents(
  props: { file: FileView; contents: FileContents; height: number } & Pick<TextDiffProps, 'overlay'>,
): ReactNode {
  const { file, contents } = props;
  if (contents.kind === 'binary')
    return (
      <div className="binary-sides">
        {file.kind !== 'create' && <Binary label="Before" side={contents.before} />}
        {file.kind !== 'delete' && <Binary label="After" side={contents.after} />}
      </div>
    );
  const onlySide = onlySideOf(file);
  // A link's target never ends with a newline.
  const isLink = (file.newMode ?? file.oldMode) === 0o120000;
  const isSame = contents.before === contents.after;
  const remark =
    (isLink ? undefined : contents.remark) ??
    (isSame && (onlySide ? 'The file is empty.' : 'The contents do not change.'));
  return (
    <>
      {remark && <p className="file-remark muted">{remark}</p>}
      {!isSame && (
        <TextDiff
          contents={contents}
          path={file.path}
          onlySide={onlySide}
          isOneWay={(file.added === 0) !== (file.removed === 0)}
          tabWidth={file.tabWidth}
          expectedHeight={props.height}
          overlay={props.overlay}
        />
      )}
    </>
  );
}

export function Binary({ label, side }: { label: string; side: BinarySide | undefined }): ReactNode {
  return (
    <figure className="binary">
      {side?.image && <img src={side.image} alt={label} />}
      <figcaption className="muted">
        {label}: {side ? formatSize(side.size) : 'binary data that the mail does not hold whole'}
      </figcaption>
    </figure>
  );
}
