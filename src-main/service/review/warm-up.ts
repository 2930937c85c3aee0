/** Code runs several times slower the first time, so an idle service reads a few mails before the user's come. */
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { readLetters } from '../../engine/input/read';
import { readPatchMail } from '../../engine/plan/patch-mail';
import { toStore } from '../../engine/store/mails';
import { rowsOf } from '../../engine/store/rows';
import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import { amOptionsFor } from '../settings/apply-settings';
import type { Workspace } from '../workspace';
import { usesSignOffs } from './mail-detail';
import { currentHead } from './series-plan';

const MAILS = 40;

function exercise(number: number): string {
  const lines = (sign: string): string =>
    Array.from({ length: 12 }, (_, line) => `${sign}\tcall(${number}, ${line});\n`).join('');
  return `From ${'0'.repeat(40)} Mon Sep 17 00:00:00 2001
From: Name <name@example.org>
Date: Mon, 1 Jan 2024 00:00:00 +0000
Message-ID: <${number}@example.org>
Subject: [PATCH ${number + 1}/${MAILS}] Call

Why.

Signed-off-by: Name <name@example.org>
---
diff --git a/a.c b/a.c
index 1234567..89abcde 100644
--- a/a.c
+++ b/a.c
@@ -1,24 +1,24 @@
${[' ', '-', '+'].map(lines).join('')}
`;
}

export async function warmUp(workspace: Workspace): Promise<void> {
  const content = Buffer.from(Array.from({ length: MAILS }, (_, number) => exercise(number)).join(''));
  const letters = readLetters({ name: 'exercise', content }, { literal: false });
  for (const letter of letters) {
    rowsOf([toStore(letter, 0)]);
    await yieldToEvents();
  }
  const surroundings = await workspace.surroundings();
  for (const letter of letters.slice(0, 1))
    readPatchMail(letter, amOptionsFor(DEFAULT_APPLY_SETTINGS, surroundings), surroundings);
  const { repository } = workspace;
  if (repository) await Promise.all([currentHead(repository), usesSignOffs(repository)]);
}
