import { ArrowDown, ArrowUp, PanelsTopLeft } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import type { FailedHunk } from '../../../shared/api/conflict';
import { Button, IconButton } from '../../ui/controls';
import { wholeLines } from '../../ui/editor/lines';
import { Menu, type MenuItem } from '../../ui/Menu';
import { useMedia } from '../../ui/useMedia';
import { currentStop } from '../repository/store';
import { prefer, usePreferences } from '../settings/preferences';
import { FailedHunks } from './FailedHunks';
import { useMerge } from './merge-state';
import { editResult, stepConflict, take } from './merging';
import type { ConflictProps } from './PlainChoice';
import { locate } from './regions';
import { currentText, resolveFile, useConflict } from './store';
import { useEditor } from './useEditor';
import { differingWords } from './words';

const LOOKS = { ours: 'line-ours', ancestor: 'line-marker', theirs: 'line-added' };

export function MergeEditor(props: ConflictProps & { failedHunks: FailedHunk[] }): ReactNode {
  const { file, path, names, isResolved, failedHunks } = props;
  const showAncestor = useConflict((state) => state.showAncestor);
  // In a lower window, three panes would show a few lines each. The result has both sides between its markers.
  const isTall = useMedia('(min-height: 720px)');
  const showsSides = useConflict((state) => state.showsSides) ?? isTall;
  const { count, index, left, region } = useMerge();
  const hasSides = file.ours !== undefined && file.theirs !== undefined;
  const result = <Result path={path} isResolved={isResolved} firstLine={failedHunks[0]?.closest.line} />;
  if (!hasSides && failedHunks.length === 0) return result;
  const showsAncestor = showsSides && showAncestor;
  const panes = (): MenuItem[][] => [
    [
      {
        label: 'Show both sides',
        isChosen: showsSides,
        run: () => useConflict.setState({ showsSides: !showsSides }),
      },
      ...(file.ancestor
        ? [
            {
              label: 'Show the ancestor',
              isChosen: showsAncestor,
              run: () => useConflict.setState({ showsSides: true, showAncestor: !showsAncestor }),
            },
          ]
        : []),
    ],
  ];
  const hasUpperPane = showsSides || !hasSides;
  return (
    <>
      {hasSides && (
        <div className="bar merge-bar">
          <strong role="status">
            {count > 0 ? `Conflict ${index + 1} of ${count}` : 'No conflict markers'}
          </strong>
          <IconButton
            look="plain"
            icon={ArrowUp}
            label="Previous conflict"
            disabled={count < 2}
            onClick={() => stepConflict(-1)}
          />
          <IconButton
            look="plain"
            icon={ArrowDown}
            label="Next conflict"
            disabled={count < 2}
            onClick={() => stepConflict(1)}
          />
          <span className="grow clipped muted">{count > 0 && left < count && `${left || 'None'} left`}</span>
          <Button className="picker" disabled={!region} onClick={() => take('ours')}>
            <span className="clipped">Take {names.ours}</span>
          </Button>
          <Button disabled={!region} onClick={() => take('theirs')}>
            Take {currentStop()?.isMerge ? 'theirs' : 'patch'}
          </Button>
          <Button disabled={!region} onClick={() => take('both')}>
            Take both
          </Button>
          <Menu groups={panes} align="end">
            <IconButton icon={PanelsTopLeft} label="Panes" />
          </Menu>
        </div>
      )}
      <Group
        className="grow"
        orientation="vertical"
        onLayoutChanged={({ sides }) => sides !== undefined && prefer({ sidesHeight: sides })}
      >
        {hasUpperPane && (
          <Panel
            id="sides"
            className="pane"
            defaultSize={`${usePreferences.getState().sidesHeight}%`}
            minSize={80}
          >
            {hasSides ? (
              <div className="sides grow">
                <Side which="ours" name={names.ours} text={file.ours?.text} path={path} />
                {showAncestor && file.ancestor && (
                  <Side which="ancestor" name="Ancestor" text={file.ancestor.text} path={path} />
                )}
                <Side which="theirs" name={names.theirs} text={file.theirs?.text} path={path} />
              </div>
            ) : (
              <FailedHunks hunks={failedHunks} />
            )}
          </Panel>
        )}
        {hasUpperPane && <Separator className="splitter" aria-label="Height of the result" />}
        <Panel id="result" className="pane" minSize={120}>
          {result}
        </Panel>
      </Group>
    </>
  );
}

function Side(props: {
  which: keyof typeof LOOKS;
  name: string;
  text: string | undefined;
  path: string;
}): ReactNode {
  const { which, name, text = '', path } = props;
  const [instance, mount] = useEditor(() => text, path, `${path} in ${name}`, true);
  const region = useMerge((state) => state.region);
  useEffect(() => {
    const place = instance && region && locate(instance.getModel()?.getLinesContent() ?? [], which, region);
    if (!place) return;
    const { first, count } = place;
    const look = { className: LOOKS[which], marginClassName: LOOKS[which] };
    const marks = instance.createDecorationsCollection([
      count > 0
        ? wholeLines(first, first + count - 1, look)
        : wholeLines(first, first, { className: 'line-below-nothing' }),
      ...(which === 'ancestor'
        ? []
        : differingWords(
            region.conflict[which],
            region.conflict[which === 'ours' ? 'theirs' : 'ours'],
            first,
          )),
    ]);
    instance.setScrollTop(instance.getTopForLineNumber(Math.max(first - 3, 1)));
    return () => marks.clear();
  }, [instance, region, which]);
  return (
    <div className="column">
      <h2 className="side-name clipped">{name}</h2>
      <div className="grow" ref={mount} />
    </div>
  );
}

function Result({
  path,
  isResolved,
  firstLine,
}: {
  path: string;
  isResolved: boolean;
  firstLine?: number;
}): ReactNode {
  const [instance, mount] = useEditor(() => currentText() ?? '', path, `Result for ${path}`, false);
  useEffect(() => instance && editResult(instance, firstLine), [instance, firstLine]);
  return (
    <>
      <div className="bar">
        <strong>Result</strong>
        <code className="clipped">{path}</code>
        <span className="muted grow clipped">You can type here. Each edit is saved.</span>
        {isResolved ? (
          <span className="good">✓ Resolved</span>
        ) : (
          <Button onClick={() => void resolveFile('result')}>Mark resolved</Button>
        )}
      </div>
      <div className="grow" ref={mount} />
    </>
  );
}
