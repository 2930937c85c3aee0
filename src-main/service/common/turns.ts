/** Requests that write, or that read a state which a write passes through, take turns. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  /** Makes a handler wait for those that were asked before it, however they end. */
  readonly inTurn =
    <Input, Answer>(handle: (input: Input) => Answer | Promise<Answer>) =>
    (input: Input): Promise<Answer> => {
      const answer = this.last.then(() => handle(input));
      this.last = answer.catch(() => undefined);
      return answer;
    };

  async finished(): Promise<void> {
    await this.last;
  }
}
