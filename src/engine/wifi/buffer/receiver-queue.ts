import { REAL_ZERO } from '../../numerics/real-zero.js';
import { FrameRing } from './frame-ring.js';

/** One frame or an A-MSDU, from its first attempt to its last. */
export class Mpdu {
  readonly frames = new FrameRing();
  bits = 0;
  sequence = 0;
  failures = 0;
  headSince = REAL_ZERO;
  /** Whether its receiver has it, from this attempt or from one whose answer was lost. */
  arrived = false;
  /** Whether it is part of a transmission that has not been settled. */
  isTaken = false;
  /** The next in the list of spare ones. */
  nextSpare: Mpdu | undefined = undefined;
}

/** The frames for one receiver. */
export class ReceiverQueue {
  readonly waiting = new FrameRing();
  /** The first `pending` have been sent and not acknowledged, the oldest first. */
  readonly mpdus: Mpdu[] = [];
  pending = 0;
  /** How many of those are taken. */
  taken = 0;
  nextSequence = 0;

  /** `window` is that of the block ACK agreement, which all links share. Many queues may share the `spare` MPDUs, of which it holds the first. */
  constructor(
    private readonly window: number,
    private readonly spare: (Mpdu | undefined)[],
  ) {}

  get admitsNewMpdu(): boolean {
    return this.waiting.length > 0 && (this.pending === 0 || this.nextSequence - this.mpdus[0].sequence < this.window);
  }

  /** The oldest MPDU that waits to be sent again. */
  get firstLost(): Mpdu | undefined {
    if (this.taken === this.pending) return undefined;
    let position = 0;
    while (this.mpdus[position].isTaken) position++;
    return this.mpdus[position];
  }

  /** Where the oldest frame is that may be sent now. */
  get front(): FrameRing | undefined {
    if (this.pending === 0) return this.waiting.length > 0 ? this.waiting : undefined;
    return this.firstLost?.frames ?? (this.admitsNewMpdu ? this.waiting : undefined);
  }

  addMpdu(): Mpdu {
    return (this.mpdus[this.pending++] = this.takeSpare());
  }

  forgetEmptyMpdus(): void {
    const { mpdus, pending } = this;
    let kept = 0;
    for (let i = 0; i < pending; i++) {
      const mpdu = mpdus[i];
      if (mpdu.frames.length === 0) this.giveBack(mpdu);
      else mpdus[kept++] = mpdu;
    }
    this.pending = kept;
  }

  private takeSpare(): Mpdu {
    const mpdu = this.spare[0] ?? new Mpdu();
    this.spare[0] = mpdu.nextSpare;
    return mpdu;
  }

  private giveBack(mpdu: Mpdu): void {
    mpdu.nextSpare = this.spare[0];
    this.spare[0] = mpdu;
  }
}
