import { UriUtils, type URI } from 'langium';
import { DiagnosticSeverity, type Diagnostic } from 'vscode-languageserver';
import type { Finding } from './finding.js';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

/** A finding in an imported file is shown on what uses it in `shownIn`. */
export function toDiagnostic(
  { uri, range, anchor = range, severity, code, message }: Finding,
  shownIn: URI,
): Diagnostic {
  const diagnostic = { range, severity: SEVERITIES[severity], code, source: 'wlan', message };
  if (!uri) return { ...diagnostic, range: anchor };
  if (UriUtils.equals(uri, shownIn)) return diagnostic;
  return {
    ...diagnostic,
    range: anchor,
    message: `${UriUtils.basename(uri)}:${range.start.line + 1}: ${message}`,
    relatedInformation: [{ location: { uri: uri.toString(), range }, message }],
  };
}
