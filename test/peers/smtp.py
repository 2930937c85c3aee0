"""An SMTP server on loopback that demands a login. Usage: smtp.py FOLDER PORT CERT KEY starttls|tls

It keeps each mail as a line of FOLDER/received. FOLDER/fault, if it is there, is "N KIND": what goes wrong with mail N, once.
"""
import asyncio, base64, json, os, ssl, sys
from aiosmtpd.smtp import SMTP, AuthResult

folder, port, cert, key, mode = sys.argv[1:]
context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
context.load_cert_chain(cert, key)


class Handler:
    count = 0

    def meets(self, kind):
        path = f'{folder}/fault'
        is_due = os.path.exists(path) and open(path).read() == f'{self.count + 1} {kind}'
        if is_due:
            os.remove(path)
        return is_due

    async def auth_XOAUTH2(self, server, args):
        return AuthResult(success=base64.b64decode(args[1]) == b'user=user\1auth=Bearer token\1\1', handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.meets('drop-before'):
            server.transport.abort()
        if address.startswith('nobody@'):
            return '550 5.1.1 No such user'
        envelope.rcpt_tos.append(address)
        return '250 OK'

    async def handle_DATA(self, server, session, envelope):
        if self.meets('later'):
            return '451 4.7.1 Try again later'
        drops, hangs = self.meets('drop-after'), self.meets('hang')
        self.count += 1
        mail = {'from': envelope.mail_from, 'to': envelope.rcpt_tos, 'data': envelope.original_content.decode('latin1')}
        with open(f'{folder}/received', 'a') as file:
            file.write(json.dumps(mail) + '\n')
        if drops:
            server.transport.abort()
        if hangs:
            await asyncio.sleep(600)
        return '250 OK'


def logs_in(server, session, envelope, mechanism, given):
    return AuthResult(success=(given.login, given.password) == (b'user', b'secret'), handled=False)


async def main():
    handler, upgrades = Handler(), mode == 'starttls'
    make = lambda: SMTP(handler, hostname='localhost', tls_context=context if upgrades else None, require_starttls=upgrades,
                        auth_required=True, auth_require_tls=upgrades, authenticator=logs_in, enable_SMTPUTF8=True)
    server = await asyncio.get_running_loop().create_server(make, '127.0.0.1', int(port), ssl=None if upgrades else context)
    await server.serve_forever()


asyncio.run(main())
