/** A bundle of its own, which is loaded only when mail goes to a server. */
export { default as SMTPConnection } from 'nodemailer/lib/smtp-connection';
