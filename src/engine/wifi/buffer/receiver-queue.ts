import { objectList } from '../../numerics/steady-layout.js';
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

/** MPDUs to use again. Many queues may share them. */
export class SpareMpdus {
  private first: Mpdu | undefined = undefined;

  take(): Mpdu {
    const mpdu = this.first ?? new Mpdu();
    this.first = mpdu.nextSpare;
    return mpdu;
  }

  giveBack(mpdu: Mpdu): void {
    mpdu.nextSpare = this.first;
    this.first = mpdu;
  }
}

/** The frames for one receiver. */
export class ReceiverQueue {
  readonly waiting = new FrameRing();
  /** The first `pending` have been sent and not acknowledged, the oldest first. */
  readonly mpdus = objectList<Mpdu>();
  pending = 0;
  /** How many of those are taken. */
  taken = 0;
  nextSequence = 0;

  /** `window` is that of the block ACK agreement, which all links share. */
  constructor(
    private readonly window: number,
    private readonly spare: SpareMpdus,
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

  /** Of that frame; Infinity if there is none. */
  get frontArrival(): number {
    return this.pending === 0 ? this.waiting.firstArrival : (this.front?.firstArrival ?? Infinity);
  }

  addMpdu(): Mpdu {
    return (this.mpdus[this.pending++] = this.spare.take());
  }

  forgetEmptyMpdus(): void {
    const { mpdus, pending } = this;
    let kept = 0;
    for (let i = 0; i < pending; i++) {
      const mpdu = mpdus[i];
      if (mpdu.frames.length === 0) this.spare.giveBack(mpdu);
      else mpdus[kept++] = mpdu;
    }
    this.pending = kept;
  }
}
