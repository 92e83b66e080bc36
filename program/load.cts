/** Loads one of our ES modules. `require`, where Node can, takes a third less time than `import`. */
export = async function load<Module>(path: `${'cli' | 'daemon' | 'policy'}/${string}.js`): Promise<Module> {
  return (
    process.features.require_module ? module.require(`../${path}`) : await import(`../${path}`)
  ) as Module;
};
