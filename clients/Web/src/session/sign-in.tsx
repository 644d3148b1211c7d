import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { useTitle } from "../address/navigation";
import { Code, type Failure } from "../api/failures";
import type { GetSignInResponse, SignInProvider } from "../api/messages";
import { useAction } from "../api/use-action";
import { TextField } from "../ui/fields";
import { Complaint, Notice } from "../ui/notices";
import { credentials } from "./credentials";

interface Props {
  ways: GetSignInResponse;
  problem?: string;
  refusal: Failure;
  /** The user had been let in before the refusal. */
  hadEntered: boolean;
  onPasted: () => void;
}

/** Empty if the user has merely not signed in yet. */
function explain({ refusal, hadEntered }: Props): string {
  if (refusal.code === Code.permissionDenied) {
    return `You have neither the auditor's role nor the submitter's. Tell your administrator: ${refusal.message}.`;
  }
  if (hadEntered) return "Your session has ended. Sign in to go on where you were.";
  const hadToken = credentials.isPasted || !refusal.message.includes("no bearer token");
  return hadToken ? `The server does not take your token: ${refusal.message}.` : "";
}

export function SignIn(props: Props): JSX.Element {
  const { ways, refusal, onPasted } = props;
  const problem = props.problem ?? explain(props);
  const lacksRole = refusal.code === Code.permissionDenied;
  useTitle("Sign in");
  return (
    <section class="card sign-in">
      <h1>Sign in</h1>
      {problem && <Notice kind="fault">{problem}</Notice>}
      {ways.provider && <AtProvider provider={ways.provider} />}
      {ways.takesPastedToken && <PastedToken onPasted={onPasted} />}
      {lacksRole && (
        <button type="button" onClick={() => void credentials.signOut()}>
          Sign out
        </button>
      )}
    </section>
  );
}

function AtProvider({ provider }: { provider: SignInProvider }): JSX.Element {
  const leaving = useAction();
  async function leave() {
    credentials.forgetPasted();
    await credentials.provider?.signIn();
  }
  if (provider.problem) {
    return <Notice kind="fault">You cannot sign in now: {provider.problem}. Reload the page to try again.</Notice>;
  }
  return (
    <div>
      <button type="button" class="primary" onClick={() => leaving.run(leave)}>
        Sign in with your plant account
      </button>
      <Complaint failure={leaving.failure} />
    </div>
  );
}

function PastedToken({ onPasted }: Pick<Props, "onPasted">): JSX.Element {
  const [token, setToken] = useState("");

  // A header can carry no other characters, so the call would fail before it is sent.
  const fault = /[^ -~]/.test(token.trim()) ? "That is no token. Paste the long text that you were given." : undefined;
  function submit(event: Event) {
    event.preventDefault();
    if (fault || !token.trim()) return;
    credentials.paste(token);
    onPasted();
  }
  return (
    <form onSubmit={submit}>
      <TextField
        label="Token"
        type="password"
        value={token}
        onChange={setToken}
        fault={fault}
        hint="Your administrator gives you one. It stays in this tab."
      />
      <button>Use the token</button>
    </form>
  );
}
