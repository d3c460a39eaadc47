// Where our client differs from vscode-languageclient's.

import type { CancellationToken } from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';
import type { InitializeParams, MessageSignature } from 'vscode-languageclient/node';

export class Client extends LanguageClient {
  private retired = false;

  /**
   * Ends the server for good. The library would show each request that the end overtakes as a failure,
   * and log even a clean exit as an error. A fault in stopping rejects the promise.
   */
  retire(): Promise<void> {
    this.retired = true;
    return this.dispose();
  }

  override handleFailedRequest<T>(
    type: MessageSignature,
    token: CancellationToken | undefined,
    error: unknown,
    defaultValue: T,
    showNotification?: boolean,
  ): T {
    return this.retired ? defaultValue : super.handleFailedRequest(type, token, error, defaultValue, showNotification);
  }

  override error(message: string, data?: unknown, showNotification?: boolean | 'force'): void {
    if (!this.retired) super.error(message, data, showNotification);
  }

  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { expressStatus: true };
  }
}
