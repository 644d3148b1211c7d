// A real OpenID Connect provider on loopback, for the page and the tool. It prints each grant that it gives.
// Usage: node oidc-peer.mjs PORT PAGE_ADDRESS TOKEN_SECONDS
import { generateKeyPairSync } from "node:crypto";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const [port, page, tokenSeconds] = process.argv.slice(2);
const ROLES = { engineer: ["submitter"], inspector: ["auditor"], visitor: [] };
const API = "urn:fixturemesh";
const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
const html = (body) => `<!doctype html><title>Provider</title>${body}`;

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{
    client_id: "page",
    token_endpoint_auth_method: "none",
    grant_types: ["authorization_code", "refresh_token", "urn:ietf:params:oauth:grant-type:device_code"],
    redirect_uris: [page],
    post_logout_redirect_uris: [page],
  }, {
    client_id: "mes",
    client_secret: "a secret + only ever used by tests",
    grant_types: ["client_credentials"],
    redirect_uris: [],
    response_types: [],
  }],
  jwks: { keys: [{ ...key, kid: "k1" }] },
  cookies: { keys: ["only ever used by tests"] },
  claims: { openid: ["sub"], profile: ["name"] },
  pkce: { required: () => true },
  ttl: { AccessToken: Number(tokenSeconds), ClientCredentials: Number(tokenSeconds) },
  clientBasedCORS: (_, origin) => origin === new URL(page).origin,
  issueRefreshToken: () => true,
  rotateRefreshToken: true,
  findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
  extraTokenClaims: (_, { accountId }) => ({ roles: ROLES[accountId ?? "engineer"], preferred_username: accountId }),
  renderError: (context, error) => { context.body = html(JSON.stringify(error)); },

  // The library's own pages load fonts from another host.
  features: {
    devInteractions: { enabled: false },
    clientCredentials: { enabled: true },
    deviceFlow: { enabled: true },
    rpInitiatedLogout: {
      logoutSource: (context, form) => {
        context.body = html(`${form}<button form="op.logoutForm" name="logout" value="yes">End the session</button>`);
      },
    },
    resourceIndicators: {
      defaultResource: () => API,
      useGrantedResource: () => true,
      getResourceServerInfo: () => ({ scope: "", audience: "fixturemesh", accessTokenFormat: "jwt" }),
    },
  },
});
provider.on("grant.success", ({ oidc }) => console.log(`granted ${oidc.params.grant_type}`));

/** The login page has a link for each account, and one to decline. */
async function logIn(request, response, accountId) {
  if (!accountId) {
    const links = [...Object.keys(ROLES), "nobody"].map((name) => `<p><a href="?account=${name}">${name}</a>`);
    response.writeHead(200, { "content-type": "text/html" }).end(html(links.join("")));
    return;
  }
  const grant = new provider.Grant({ accountId, clientId: "page" });
  grant.addOIDCScope("openid profile");
  const result = accountId in ROLES
    ? { login: { accountId }, consent: { grantId: await grant.save() } }
    : { error: "access_denied", error_description: "the user declined" };
  await provider.interactionFinished(request, response, result);
}

/** Stands for the person who types a device's code in a browser. */
async function confirmDevice(response, userCode, accountId) {
  const code = await provider.DeviceCode.findByUserCode(userCode.replace("-", ""));
  const grant = new provider.Grant({ accountId, clientId: "page" });
  grant.addOIDCScope(code.params.scope);
  const consent = { accountId, grantId: await grant.save(), scope: code.params.scope, resource: API };
  await Object.assign(code, accountId in ROLES ? consent : { error: "access_denied" }).save();
  response.end();
}

const serve = provider.callback();
createServer((request, response) => {
  const { pathname, searchParams } = new URL(request.url, page);
  if (pathname.startsWith("/interaction/")) return logIn(request, response, searchParams.get("account"));
  if (pathname === "/confirm") return confirmDevice(response, searchParams.get("code"), searchParams.get("account"));
  return serve(request, response);
}).listen(Number(port), "127.0.0.1", () => console.log("ready"));
