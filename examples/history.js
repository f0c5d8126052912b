// Reads a variable of a recipe, and says where each part of it was written.
//   node examples/history.js recipes/lzo_2.10.bb SRC_URI
import { loadRecipe } from "bbfetch";

const [recipe, name] = process.argv.slice(2);
const d = await loadRecipe(recipe);

console.log(`${name} = ${d.getVar(name)}`);
for (const { name: target, operation, value, position, effective } of d.history(name)) {
  const place = position ? `${position.file}:${position.line}` : "default";
  console.log(`  ${place}: ${target} ${operation} "${value}"${effective ? "" : " (no effect)"}`);
}
