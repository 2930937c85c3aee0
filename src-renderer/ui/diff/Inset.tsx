import { type ReactNode, useLayoutEffect, useRef } from 'react';
import type { editor } from '../editor/monaco';
import type { Surface } from './surface';

/**
 * Something of ours below a line of the diff. Monaco only makes the room: what is inside its own zones is hidden
 * from screen readers and from the keyboard. A floating inset takes no room.
 */
export function Inset(props: {
  surface: Surface;
  afterLine: number;
  floating?: boolean;
  children: ReactNode;
}): ReactNode {
  const { surface, afterLine, floating } = props;
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = box.current as HTMLElement;
    const zone: editor.IViewZone = {
      afterLineNumber: afterLine,
      heightInPx: floating ? 0 : element.offsetHeight,
      // Monaco's own zones, which keep the two sides level, have 10000.
      ordinal: floating ? 0 : 20_000,
      showInHiddenAreas: true,
      domNode: document.createElement('div'),
      onDomNodeTop: (top) => (element.style.top = `${top}px`),
    };
    let id = '';
    surface.main.changeViewZones((zones) => (id = zones.addZone(zone)));
    surface.main.render();
    const observer = new ResizeObserver(() => {
      if (floating || zone.heightInPx === element.offsetHeight) return;
      zone.heightInPx = element.offsetHeight;
      // Added anew, since a diff editor levels its sides only for zones that come and go.
      surface.main.changeViewZones((zones) => {
        zones.removeZone(id);
        id = zones.addZone(zone);
      });
    });
    observer.observe(element);
    return () => {
      observer.disconnect();
      surface.main.changeViewZones((zones) => zones.removeZone(id));
    };
  }, [surface, afterLine, floating]);
  return (
    <div ref={box} className={floating ? `inset is-floating ${afterLine > 0 ? 'is-raised' : ''}` : 'inset'}>
      {props.children}
    </div>
  );
}
