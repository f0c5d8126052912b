import { digest } from "../../../support/fetching.js";
import { reply, serve } from "../../../support/web.js";

/** A stand-in for the Open Build Service. Its package Base/demo has one file, with each content in a revision. */
export async function serveBuildService(contents, login) {
  const routes = { "/source/Base/demo/_meta": '<package name="demo" project="Base"/>' };
  for (const [index, content] of contents.entries()) {
    const [rev, md5] = [index + 1, digest(content, "md5")];
    const entry = `<entry name="f" md5="${md5}" size="${content.length}" mtime="1000000000"/>`;
    const listing = `<directory name="demo" rev="${rev}" vrev="${rev}" srcmd5="${md5}">${entry}</directory>`;
    for (const query of ["", "?rev=latest", `?rev=${rev}`]) routes[`/source/Base/demo${query}`] = listing;
    routes[`/source/Base/demo/f?rev=${rev}`] = content;
  }
  const guard = (body) => (request, response) => {
    if (request.headers.authorization === `Basic ${btoa(login)}`) reply(response, 200, body);
    else reply(response, 401, "", { "www-authenticate": 'Basic realm="service"' });
  };
  return serve(Object.fromEntries(Object.entries(routes).map(([path, body]) => [path, guard(body)])));
}
