import { SingleUserCarrier } from '../buffer/psdu.js';
import type { Aggregation, Emlsr as EmlsrDelays, Network } from '../network.js';
import { airtimesOf, eifs, frameAirtime, headerTime } from '../phy/airtime.js';
import { cfEndAirtime } from '../phy/edca.js';
import { isHighEfficiency } from '../phy/mcs.js';
import type { McsFormat, Phy } from '../phy/phy.js';
import { blockAckFormat, downlinkFormat, partitionsOf, uplinkFormat } from '../phy/resource-units.js';
import { responseRate } from '../phy/standards.js';
import { MU_CTS_RATE, muRtsAirtime, muRtsRate } from '../phy/triggers.js';
import { curveAtRate, dataCurve, headerCurve, OVERLAP_IS_FATAL, type ErrorCurve } from '../space/error-curves.js';
import type { Emlsr } from './emlsr.js';
import type { Format } from './frame.js';
import type { Radio } from './radio.js';

/** From one radio to another. */
export interface Route {
  rates: Rates;
  receiver: Radio;
  /** Of a receiver that must be called to this link first. */
  emlsr: Emlsr | undefined;
  /** The sender's power at the receiver, as a density. */
  strength: number;
  /** Whether each detects the other's preambles when nobody else sends. */
  isInReach: boolean;
}

/** What goes on a resource unit, for each partition of the channel. */
interface UnitRates {
  downlink: McsFormat;
  uplink: McsFormat;
  blockAck: McsFormat;
}

/** The frames between a sender with one PHY and its receivers. Routes that are alike share it. */
export class Rates {
  readonly carrier: SingleUserCarrier;
  readonly data: Format;
  readonly ack: Format;
  readonly control: Format;
  readonly units: UnitRates[];
  readonly unitAck: Format;
  readonly cfEnd: number;
  readonly muRts: Format;
  readonly muCts: Format;
  private readonly callingCarriers = new Map<number, SingleUserCarrier>();

  constructor(
    readonly phy: Phy,
    private readonly limits: Aggregation,
    private readonly network: Network,
  ) {
    const { mcsFormat } = phy;
    this.carrier = new SingleUserCarrier(phy, limits, network.rtsThresholdBits);
    this.cfEnd = cfEndAirtime(phy);
    this.ack = this.controlFormat(phy.ackRate);
    this.control = this.controlFormat(phy.controlRate);
    this.data = this.dataFormat(phy);
    const hasUnits = mcsFormat !== undefined && isHighEfficiency(mcsFormat);
    this.units = (hasUnits ? partitionsOf(mcsFormat) : []).map((partition) => ({
      downlink: downlinkFormat(mcsFormat as McsFormat, partition),
      uplink: uplinkFormat(mcsFormat as McsFormat, partition),
      blockAck: blockAckFormat(mcsFormat as McsFormat, partition),
    }));
    this.unitAck = hasUnits ? this.dataFormat({ ...phy, mcsFormat: this.units[0].blockAck }) : this.ack;
    this.muRts = mcsFormat ? this.controlFormat(muRtsRate(phy)) : this.control;
    this.muCts = mcsFormat ? this.controlFormat(MU_CTS_RATE) : this.control;
  }

  /** For an exchange that opens with EMLSR's initial control frame. */
  carrierCalling({ paddingDelay }: EmlsrDelays): SingleUserCarrier {
    let carrier = this.callingCarriers.get(paddingDelay);
    if (!carrier) {
      const { phy } = this;
      const opening = { rts: muRtsAirtime(phy, 1, paddingDelay), cts: frameAirtime(phy, phy.ctsBits, MU_CTS_RATE) };
      carrier = new SingleUserCarrier(phy, this.limits, -1, { ...airtimesOf(phy, 0), ...opening });
      this.callingCarriers.set(paddingDelay, carrier);
    }
    return carrier;
  }

  private controlFormat(rate: number): Format {
    const header = headerTime(this.phy, rate);
    const curve = this.network.pathLoss && curveAtRate(this.phy, rate);
    const shape = { header, preamble: header, streams: 1, isControl: true, hasColour: false };
    return this.formatOf(curve, responseRate(this.phy, rate), shape);
  }

  private dataFormat(phy: Phy): Format {
    const { mcsFormat } = phy;
    const header = headerTime(phy, phy.dataRate);
    return this.formatOf(this.network.pathLoss && dataCurve(phy), phy.ackRate, {
      header,
      preamble: mcsFormat?.preambleTime ?? header,
      streams: mcsFormat?.streams ?? 1,
      isControl: false,
      hasColour: isHighEfficiency(mcsFormat),
    });
  }

  /** IEEE 802.11-2016, clause 10.3.7: once the header is read, EIFS allows for the ACK that its rate calls for. */
  private formatOf(
    curve: ErrorCurve | undefined,
    ackRate: number,
    { header, preamble, streams, isControl, hasColour }: Omit<Format, 'curve' | 'headerCurve' | 'eifs'>,
  ): Format {
    const { phy } = this;
    const estimated = phy.sifs + frameAirtime(phy, phy.ackBits, ackRate);
    // With a spread, later runs get another layout, and V8 would compile the kernel again.
    return {
      header,
      preamble,
      streams,
      isControl,
      hasColour,
      curve: curve ?? OVERLAP_IS_FATAL,
      headerCurve: curve ? headerCurve(phy) : OVERLAP_IS_FATAL,
      eifs: this.network.collisionWait === 'eifs' ? eifs(phy) - phy.difs : estimated,
    };
  }
}
