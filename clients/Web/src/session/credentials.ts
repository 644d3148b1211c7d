import type { Failure } from "../api/failures";
import type { Provider } from "./provider";

const PASTED = "fixturemesh-token";

/** The token that calls carry: the one that was pasted into this tab, or else the identity provider's. */
class Credentials {
  provider?: Provider;

  /** Is told when the server takes no call without another token. */
  refused: (failure: Failure) => void = () => undefined;

  get isPasted(): boolean {
    return sessionStorage.getItem(PASTED) !== null;
  }

  paste(token: string): void {
    sessionStorage.setItem(PASTED, token.trim().replace(/^Bearer\s+/i, ""));
  }

  forgetPasted(): void {
    sessionStorage.removeItem(PASTED);
  }

  async token(): Promise<string | undefined> {
    return sessionStorage.getItem(PASTED) ?? this.provider?.token();
  }

  /** Whether there is a new token to try. */
  async renew(): Promise<boolean> {
    return !this.isPasted && Boolean(await this.provider?.renew());
  }

  /** A fresh page holds nothing that the last user has seen. */
  async signOut(): Promise<void> {
    this.forgetPasted();
    if (!(await this.provider?.signOut())) location.reload();
  }
}

export const credentials = new Credentials();
