import bundles = require('./bundles.cjs');
bundles.precompile();
