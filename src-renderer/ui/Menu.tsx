import { DropdownMenu } from 'radix-ui';
import type { ReactNode } from 'react';

export interface MenuItem {
  label: string;
  detail?: string;
  /** For an item that is a setting. */
  isChosen?: boolean;
  run: () => unknown;
}

/** `children` is the button that opens it. `groups` is asked when it opens, and a line sets them apart. */
export function Menu(props: {
  groups: () => MenuItem[][];
  align?: 'start' | 'end';
  children: ReactNode;
}): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{props.children}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          className="menu"
          align={props.align ?? 'start'}
          sideOffset={4}
          collisionPadding={8}
        >
          <Items groups={props.groups} />
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

function Items({ groups }: { groups: () => MenuItem[][] }): ReactNode {
  return groups()
    .filter((items) => items.length > 0)
    .map((items, group) => (
      <DropdownMenu.Group key={group} className="menu-group">
        {items.map(({ label, detail, isChosen, run }, index) => (
          <DropdownMenu.Item
            key={index}
            className="menu-item"
            onSelect={() => void run()}
            {...(isChosen !== undefined && { role: 'menuitemcheckbox', 'aria-checked': isChosen })}
          >
            <span className="clipped">{label}</span>
            {detail && <span className="muted clipped">{detail}</span>}
          </DropdownMenu.Item>
        ))}
      </DropdownMenu.Group>
    ));
}
