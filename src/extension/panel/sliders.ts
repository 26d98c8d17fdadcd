import type { ParameterInfo } from '../../../language-server/requests/protocol.js';
import type { Session } from './session.js';
import { overrideText } from './source.js';

/** The values that a panel's sliders put in place of the file's. */
export class Sliders {
  private declared: ParameterInfo[] = [];

  constructor(private readonly session: Pick<Session, 'overrides'>) {}

  /** With no value, the slider goes back to the file's. */
  move(name: string, value: number | undefined): void {
    this.reset([name]);
    if (value !== undefined) this.session.overrides[name] = value;
  }

  reset(names: string[]): void {
    const kept = Object.entries(this.session.overrides).filter(([name]) => !names.includes(name));
    this.session.overrides = Object.fromEntries(kept);
  }

  /** As source text, by name. */
  overridesOf(parameters: ParameterInfo[]): Record<string, string> {
    const { overrides } = this.session;
    return Object.fromEntries(
      this.moved(parameters).map((each) => [each.name, overrideText(each, overrides[each.name])]),
    );
  }

  /** A value typed into the file wins over its slider. Says whether any did. */
  yieldTo(parameters: ParameterInfo[]): boolean {
    const outdated = this.moved(this.declared).filter(
      (old) =>
        !parameters.some(({ name, value, unit }) => name === old.name && value === old.value && unit === old.unit),
    );
    this.declared = parameters;
    this.reset(outdated.map(({ name }) => name));
    return outdated.length > 0;
  }

  private moved(parameters: ParameterInfo[]): ParameterInfo[] {
    return parameters.filter(({ name }) => Object.hasOwn(this.session.overrides, name));
  }
}
