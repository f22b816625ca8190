"""From a numerical bound to a certificate in exact arithmetic. Nothing here is trusted: `certify` checks it all."""
