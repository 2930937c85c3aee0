/** What the user opens waits for the window's own start, so that it goes to the right repository and stays shown. */
let finish: () => void;

export const started = new Promise<void>((resolve) => (finish = resolve));

export const noteStarted = (): void => finish();
