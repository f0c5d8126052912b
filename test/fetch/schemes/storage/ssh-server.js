import { mkdirSync } from "node:fs";
import { userInfo } from "node:os";
import { findProgram } from "../../../support/clients.js";
import { scratch, sh, writeFiles } from "../../../support/scratch.js";
import { daemon } from "../../../support/web.js";

/** An sshd whose sessions start in `home`. `config` and `keyless` are client settings with and without a valid key. */
export async function serveSsh(home) {
  const dir = scratch();
  sh(dir, "for key in host user; do ssh-keygen -q -t ed25519 -N '' -f $key; done");
  const client = `UserKnownHostsFile ${dir}/known\nHostKeyAlias test\nIdentitiesOnly yes\nIdentityAgent none\n`;
  writeFiles(dir, {
    known: `test ${sh(dir, "cat host.pub")}\n`,
    config: `${client}IdentityFile ${dir}/user\n`,
    keyless: `${client}IdentityFile ${dir}/host\n`,
    server: `ListenAddress 127.0.0.1\nHostKey ${dir}/host\nAuthorizedKeysFile ${dir}/user.pub\nPidFile none
      StrictModes no\nSubsystem sftp internal-sftp -d ${home}\n`,
  });
  // As root, sshd wants the directory that its service would have made.
  if (userInfo().uid === 0) mkdirSync("/run/sshd", { recursive: true });
  const server = await daemon(findProgram("sshd"), (port) => ["-D", "-f", `${dir}/server`, "-p", String(port)]);
  return { ...server, config: `${dir}/config`, keyless: `${dir}/keyless` };
}
