import { Inbox } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../../ui/controls';
import { Empty } from '../../ui/states';
import { Workbench } from '../../ui/Workbench';
import { cancelOpening } from './opening';
import { SeriesRow } from './OtherSeries';
import { useQueue } from './store';

const MOST_PREVIEWED = 40;

/** While a long mailbox is read. Its first series are listed, but later mail may still add to them. */
export function Reading(): ReactNode {
  const { opening, reading } = useQueue();
  const rows = (
    <div className="scroller" inert>
      {reading?.preview?.series.slice(0, MOST_PREVIEWED).map((series) => (
        <SeriesRow key={series.id} series={series} />
      ))}
    </div>
  );
  return (
    <Workbench sidebar={rows} footer={null}>
      <Empty icon={Inbox} title={`Opening ${opening}…`}>
        <progress aria-label="Read so far" value={reading?.fraction} />
        <Button onClick={() => void cancelOpening()}>Cancel</Button>
      </Empty>
    </Workbench>
  );
}
