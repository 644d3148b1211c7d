import { ErrorResponse, type User, UserManager, WebStorageStateStore } from "oidc-client-ts";
import { Code, Failure } from "../api/failures";
import type { SignInProvider } from "../api/messages";

/** A token is renewed so long before it expires, so that none expires on its way. */
const SPARE_SECONDS = 20;

/** Is set while the provider's answer to a renewal is outstanding. */
const RENEWING = "fixturemesh-renewing";

/** Signs in at the identity provider, by authorization code with PKCE. The tokens stay in this tab. */
export class Provider {
  readonly #manager: UserManager;
  #renewal?: Promise<User | null>;

  constructor(private readonly settings: SignInProvider) {
    const page = location.origin + location.pathname;
    this.#manager = new UserManager({
      authority: settings.issuer,
      metadata: {
        issuer: settings.issuer,
        authorization_endpoint: settings.authorizationEndpoint,
        token_endpoint: settings.tokenEndpoint,
        end_session_endpoint: settings.endSessionEndpoint || undefined,
      },
      client_id: settings.clientId,
      scope: settings.scope,
      redirect_uri: page,
      post_logout_redirect_uri: page,
      stateStore: new WebStorageStateStore({ store: sessionStorage }),

      // A timer would miss its time while a tablet sleeps, so each call asks instead.
      automaticSilentRenew: false,
    });
  }

  /** Leaves for the provider, which sends the user back to this view. */
  async signIn(): Promise<void> {
    if (!isSecureContext) throw new Error("Signing in needs the page to be opened over https.");
    await this.#manager.signinRedirect({ state: location.search + location.hash });
  }

  /** Takes the provider's answer out of the address, if it holds one. */
  async finishSignIn(): Promise<void> {
    const [address, answer] = [location.href, new URLSearchParams(location.search)];
    if (!answer.has("state") || !(answer.has("code") || answer.has("error"))) return;
    history.replaceState(null, "", location.pathname);
    const { state } = await this.#manager.signinRedirectCallback(address);
    history.replaceState(null, "", location.pathname + (typeof state === "string" ? state : ""));
  }

  /**
   * A reload may have lost the answer to a renewal. The stored refresh token is then spent, and a provider takes its
   * second use for theft. So the page asks for a new sign-in, which needs no click while the provider's session lasts.
   */
  async recoverLostRenewal(): Promise<void> {
    if (sessionStorage.getItem(RENEWING) === null) return;
    sessionStorage.removeItem(RENEWING);
    if ((await this.#manager.getUser()) === null) return;
    await this.#manager.removeUser();
    await this.signIn();
  }

  async token(): Promise<string | undefined> {
    const user = await this.#manager.getUser();
    const isDue = user?.refresh_token && (user.expires_in ?? Infinity) < SPARE_SECONDS;
    return (isDue ? await this.#renewedIfPossible(user) : user)?.access_token;
  }

  /** Calls that find the token due share one renewal, since a refresh token may serve only once. */
  renew(): Promise<User | null> {
    this.#renewal ??= this.#refresh().finally(() => {
      this.#renewal = undefined;
    });
    return this.#renewal;
  }

  /** Ends the session at the provider too, or the next user of this tablet would be signed in unasked. */
  async signOut(): Promise<boolean> {
    const isLeaving = this.settings.endSessionEndpoint !== "" && (await this.#manager.getUser()) !== null;
    await (isLeaving ? this.#manager.signoutRedirect() : this.#manager.removeUser());
    return isLeaving;
  }

  /** While the provider is down, a token serves to its end. */
  async #renewedIfPossible(user: User): Promise<User | null> {
    try {
      return await this.renew();
    } catch (outage) {
      if (user.expired) throw outage;
      return user;
    }
  }

  async #refresh(): Promise<User | null> {
    if (!(await this.#manager.getUser())?.refresh_token) return null;
    try {
      sessionStorage.setItem(RENEWING, "");
      const user = await this.#manager.signinSilent();
      sessionStorage.removeItem(RENEWING);
      return user;
    } catch (thrown) {
      if (!(thrown instanceof ErrorResponse)) {
        throw new Failure(Code.unavailable, "The identity provider does not answer.");
      }
      sessionStorage.removeItem(RENEWING);
      await this.#manager.removeUser();
      return null;
    }
  }
}
