/** Learns, for one kind of frame, the factor from complexity and step to bits. */
export class BitModel {
  private bits = 0;
  private work = 0;
  /** How many frames, from 0 up, it has learnt from in effect. */
  private evidence = 0;

  constructor(private readonly memory: number) {}

  /** From 0 while it has nothing to go by, to 1. */
  get trust(): number {
    return Math.min(2 * this.evidence, 1);
  }

  /** `prior` stands in until there is something to go by. */
  factor(prior: number): number {
    const { trust } = this;
    return trust > 0 ? prior + trust * (this.bits / this.work - prior) : prior;
  }

  /** `telling`, from 0 to 1, is how much of a frame this one counts for. */
  learn(bits: number, work: number, telling: number): void {
    const memory = this.memory ** telling;
    this.bits = memory * this.bits + telling * bits;
    this.work = memory * this.work + telling * work;
    this.evidence += telling;
  }
}
